// What the command uses of the page. The script that runs in the browser starts at main.ts.
export { pageOf } from './html.js'
export * from './overview.js'
