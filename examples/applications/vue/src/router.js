import { createMemoryHistory, createRouter } from 'vue-router'

const routes = Object.entries(import.meta.glob('./pages/*.vue')).map(([file, component]) => ({
  path: `/${/(\w+)Page/.exec(file)[1].toLowerCase()}`,
  component,
}))

export const router = createRouter({ history: createMemoryHistory(), routes })
export const messages = (language) => import(`./locales/${language}.json`)
