export const STYLE: string = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --line: #e3e6eb; --soft: #eef0f4; --ink: #171b22; --dim: #5d6675;
  --link: #1f5fd0; --passed: #23a26d; --known: #f0a72a; --leftOut: #7b86e0; --failed: #dc3a45;
  --quiet: #b4bbc7; --warn: #825200; --bad: #b4202c;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0d1016; --card: #161a22; --line: #272d39; --soft: #212733; --ink: #e9ecf2; --dim: #98a2b3;
    --link: #7fb0ff; --passed: #2fb47c; --known: #f2b443; --leftOut: #8d97f0; --failed: #f2555f;
    --quiet: #535c6d; --warn: #f2c063; --bad: #ff9097;
  }
}
* { box-sizing: border-box; margin: 0; min-width: 0 }
[hidden] { display: none !important }
html { scrollbar-gutter: stable both-edges }
body {
  max-width: 1240px; margin: auto; padding: 0 24px; background: var(--page); color: var(--ink);
  font: 14px/1.45 Inter, system-ui, sans-serif; overflow-wrap: anywhere;
}
ul, ol { padding: 0; list-style: none }
a { color: inherit; text-decoration: none }
b { font-weight: 600; font-variant-numeric: tabular-nums; white-space: nowrap }
code, pre, kbd { font: 12.5px/1.5 'JetBrains Mono', ui-monospace, Menlo, Consolas, monospace; font-variant-ligatures: none; white-space: pre-wrap }
h1 { font-size: 24px; letter-spacing: -.02em }
h2 { font-size: 16px; font-weight: 600; letter-spacing: -.01em }
h3 { margin: 16px 0 4px; padding-top: 14px; border-top: 1px solid var(--line); font-size: 13px; font-weight: 600; color: var(--dim) }
:focus-visible { outline: 2px solid var(--link); outline-offset: -1px; border-radius: 6px }
h2:focus-visible { outline: none }
footer { padding: 20px 0 32px; text-align: center }
.hint, .notes, .empty { color: var(--dim); font-size: 12.5px }
.empty { padding: 16px 0; font-size: 14px }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
.notes { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 12px }
.notes:empty { display: none }
.notes a, .back, .more, .copy { color: var(--link) }
.notes a:hover, .back:hover, .more:hover, .copy:hover, a[href].name:hover { text-decoration: underline }
.tag { padding: 0 8px; border-radius: 10px; background: var(--soft); font-size: 12px; line-height: 20px }
.warn { color: var(--warn); background: color-mix(in srgb, var(--known) 17%, transparent) }
.bad { color: var(--bad); background: color-mix(in srgb, var(--failed) 14%, transparent) }
.more, .copy { padding: 8px 0 0; border: 0; background: none; font: inherit; font-size: 13px; cursor: pointer }
.copy { padding: 6px 0; font-size: 12.5px }

.top { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 12px 24px; padding: 22px 0 18px }
.search { position: relative; flex: 0 1 380px }
.search input { width: 100%; padding: 9px 14px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); color: inherit; font: inherit }
.search input::placeholder { color: var(--dim) }
.search kbd { position: absolute; top: 9px; right: 10px; padding: 1px 7px; border-radius: 5px; background: var(--soft); color: var(--dim) }
.search:focus-within kbd, input:not(:placeholder-shown) + kbd { display: none }
.stack, .pair { display: grid; gap: 16px }
.pair { grid-template-columns: 6fr 7fr }
.card { padding: 20px 24px; border: 1px solid var(--line); border-radius: 14px; background: var(--card) }
.card > header { margin-bottom: 10px }
.verdict { --tone: var(--passed); padding: 12px 24px; border: 1px solid var(--tone); border-radius: 14px; background: color-mix(in srgb, var(--tone) 9%, var(--card)) }
.problems { --tone: var(--failed) }
.problems h2 { color: var(--bad) }

.fill { background: var(--quiet); print-color-adjust: exact; forced-color-adjust: none }
.fill.passed { background: var(--passed) }
.fill.known { background: var(--known) }
.fill.leftOut { background: var(--leftOut) }
.fill.failed, .fill.broken { background: var(--failed) }
.fill.unloaded { background: repeating-linear-gradient(135deg, var(--leftOut) 0 2px, var(--soft) 2px 4px) }
.fill.skipped { background: var(--line) }
.dot { display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 3px }
.bar { display: flex; gap: 1px; height: 8px; min-width: 4px; overflow: hidden; border-radius: 4px }
.bar:empty { background: var(--soft) }
.bar i { flex-basis: 0; min-width: 3px }
.bar :is(.unloaded, .broken) { min-width: clamp(5px, 5%, 14px) }

.progress { display: grid; grid-auto-flow: column; grid-auto-columns: 5fr; grid-template-columns: 7fr; gap: 20px 48px; align-items: center; padding: 24px }
.progress h2 { font-weight: 400; color: var(--dim) }
.share { margin-right: 8px; color: var(--ink); font-size: 56px; font-weight: 700; font-variant-numeric: normal; line-height: 1; letter-spacing: -.04em }
.progress h2 span { display: inline-block }
.progress h2 + .bar { gap: 2px; height: 18px; margin-top: 16px; border-radius: 6px }
.platforms { display: grid; grid-template-columns: fit-content(40%) 1fr auto; gap: 8px 14px; margin-top: 16px }
.platforms li, .platforms li > a { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center }
.platforms .notes { grid-column: 2 / -1 }
.platforms .bar { height: 12px }
.platforms b { text-align: right }
.legend { display: flex; flex-wrap: wrap; gap: 0 8px; margin: 12px -10px -6px }
.legend a { display: grid; padding: 6px 10px; border-radius: 8px }
.legend b { font-size: 18px }
.legend span { color: var(--dim); font-size: 12.5px }
.squares { display: grid; grid-template-columns: repeat(auto-fill, minmax(var(--size), 1fr)); gap: 3px; margin-bottom: 8px }
.squares a { aspect-ratio: 1; border-radius: 22% }
.squares a:hover { outline: 2px solid var(--ink) }

.moved b { font-size: 28px; letter-spacing: -.02em }
.moved .bar { height: 12px; margin-top: 4px }
h3 .hint { margin-left: 6px; font-weight: 400 }
h3:has(.dot) { padding-top: 4px; border: 0; color: var(--ink); font-size: 14px }
.causes li { display: grid; grid-template-columns: 1fr auto; gap: 3px 16px; padding: 6px 0 }
.causes .name { font-weight: 500 }
.causes .bar, .causes .notes { grid-column: 1 / -1 }
.causes .bar { height: 6px }
.whole li { padding: 3px 0 }
.whole b { color: var(--dim); font-size: 12.5px; font-weight: 400 }

summary { list-style: none; cursor: pointer }
summary::-webkit-details-marker { display: none }
summary:hover, .matches > li > [href]:hover, .tree a:hover, .legend a:hover { background: var(--soft) }
summary > .name::before { content: ''; display: inline-block; width: 6px; height: 6px; margin: 0 11px 1px 1px; border: solid var(--dim); border-width: 0 1.5px 1.5px 0; rotate: -45deg }
[open] > summary > .name::before { margin-bottom: 3px; rotate: 45deg }
.scrolls { margin: 0 -8px; overflow-x: auto }
.tree summary, .tree a, .heads { display: grid; grid-template-columns: minmax(150px, 1fr) repeat(var(--platforms), minmax(72px, .5fr)); gap: 2px 18px; align-items: center; padding: 7px 8px; border-radius: 8px }
.tree.one :is(summary, a) { grid-template-columns: 1fr 1fr }
.tree .name { padding-left: calc(var(--depth, 0) * 14px + 18px) }
.tree summary .name, .owners summary .name { font-weight: 500 }
.tree summary .name { text-indent: -18px }
.tree .more { margin: -4px 0 6px calc(26px + var(--depth) * 14px) }
.heads { color: var(--dim); font-size: 12.5px; font-weight: 600 }
.cell { display: grid; grid-template-columns: 1fr 92px 46px; gap: 3px 6px; align-items: center; font-size: 12.5px; white-space: nowrap }
.cell > :not(.bar) { text-align: right; font-variant-numeric: tabular-nums }
.many .cell { grid-template-columns: 1fr 42px }
.many .cell .hint { display: none }
.many .cell b { font-size: 12px; font-weight: 500 }

.owners > li, .matches > li { border-top: 1px solid var(--line) }
.owners summary { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 10px; margin: 0 -8px; padding: 10px 8px }
.owners summary .name { margin-right: auto }
.owners details > div { padding: 0 0 10px 18px }
.rules li { display: flex; align-items: start; justify-content: space-between; gap: 2px 24px; padding: 7px 0 }
.rules li > .notes, .marks { flex: none; max-width: 45%; justify-content: end }

.filters { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 12px }
.back { margin-left: auto; font-size: 13px }
.chip { display: flex; gap: 8px; max-width: min(100%, 520px); padding: 3px 12px; border-radius: 14px; background: var(--soft); font-size: 13px }
.matches > li { display: grid; grid-template-columns: 1fr auto; align-items: start }
.matches > li > .copy { width: 100px; margin: 12px 0 0 12px; text-align: right }
.matches summary, .matches > li > a { position: relative; display: flex; align-items: center; justify-content: space-between; gap: 2px 24px; margin: 0 -8px; padding: 8px }
.test { display: grid }
.test .name { font-weight: 500; unicode-bidi: isolate }
.why { font-style: italic }
.detail { padding: 4px 0 }
.detail:last-child { padding-bottom: 12px }
pre { max-height: 260px; margin-top: 6px; padding: 10px 14px; overflow: auto; border-radius: 8px; background: var(--soft) }

@media (max-width: 900px) {
  .pair, .progress { grid-auto-flow: row; grid-template-columns: 1fr }
}
@media (max-width: 600px) {
  html { scrollbar-gutter: auto }
  body { padding: 0 12px }
  .card { padding: 16px }
  .verdict { padding-inline: 16px }
  .top { padding-inline: 4px }
  .search { flex-basis: 100% }
  .search input { font-size: 16px }
  .search kbd { display: none }
  .share { font-size: 46px }
  .one .cell { grid-template-columns: 1fr 46px }
  .one .cell .hint { display: none }
  .tree.one :is(summary, a) { grid-template-columns: 1fr 104px; column-gap: 10px }
  .tree.many :is(summary, a), .tree .heads { grid-template-columns: repeat(var(--platforms), minmax(80px, 1fr)); column-gap: 12px }
  .platforms li > a { min-height: 44px }
  .platforms .notes { grid-column: 1 / -1; margin-top: -8px; row-gap: 0 }
  .platforms .notes a { display: inline-block; padding: 8px 0; white-space: pre }
  .matches > li > .copy { width: 56px; min-height: 44px; margin: 2px 0 0 8px }
  .many .name { grid-column: 1 / -1 }
  .rules li, .matches summary { flex-direction: column; align-items: stretch }
  .rules li > .notes, .marks { max-width: none; justify-content: start }
}
`
