export const add = (items, item) => [...items, item]
