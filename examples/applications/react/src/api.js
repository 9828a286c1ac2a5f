export const loadCart = async () => (await fetch(new URL('/api/cart', location.href))).json()
