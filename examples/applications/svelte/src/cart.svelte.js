export const cart = $state({ items: [] })
