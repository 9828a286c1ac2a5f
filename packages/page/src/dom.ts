// Builds elements. Text only ever becomes a text node, so no title can become markup.

export type Child = Node | string | false | undefined

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: string | Record<string, string>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag)
  const pairs = typeof attributes === 'string' ? { class: attributes } : attributes
  for (const [name, value] of Object.entries(pairs)) if (value) element.setAttribute(name, value)
  element.append(...children.filter((child) => child !== false && child !== undefined))
  return element
}

export function card(title: string, hint: string, ...children: Child[]): HTMLElement {
  return el(
    'section',
    { class: 'card', 'aria-label': title },
    el('header', '', el('h2', { tabindex: '-1' }, title), el('p', 'hint', hint)),
    ...children,
  )
}

/** Shows the first items, and a button for more, since a list may have 100,000. */
export function paged<T>(
  list: HTMLElement,
  items: readonly T[],
  first: number,
  draw: (item: T) => HTMLElement,
): HTMLElement {
  const more = el('button', { class: 'more', type: 'button' })
  let shown = 0
  const show = (count: number): HTMLElement[] => {
    const added = items.slice(shown, shown + count).map(draw)
    list.append(...added)
    shown += added.length
    more.hidden = shown === items.length
    more.textContent = `Show more (${figure(items.length - shown)} left)`
    return added
  }
  more.addEventListener('click', () => focusIn(show(100)[0]))
  show(first)
  return el('div', '', list, more)
}

export function focusIn(element: HTMLElement | undefined): void {
  const target = element?.querySelector<HTMLElement>('a, button, summary') ?? element
  if (target && target === element) target.tabIndex = -1
  target?.focus()
}

/** A `details` whose content is drawn when it is first opened. */
export function foldable(
  summary: Child[],
  content: () => Node,
  isOpen: boolean = false,
): HTMLElement {
  const details = el('details', '', el('summary', '', ...summary))
  const fill = (): void => {
    if (details.open && details.children.length === 1) details.append(content())
  }
  details.addEventListener('toggle', fill)
  details.open = isOpen
  fill()
  return details
}

/** Outside a secure context there is no clipboard, so the text is shown to be copied by hand. */
export function copyButton(noun: string, text: string): HTMLElement {
  const label = `Copy ${noun}`
  const button = el('button', { class: 'copy', type: 'button', title: text }, label)
  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(text)
    button.textContent = 'Copied'
    setTimeout(() => (button.textContent = label), 1500)
  }
  button.addEventListener('click', () => void copy().catch(() => prompt(label, text)))
  return button
}

export function figure(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',')
}

export function counted(count: number, noun: string): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`
}
