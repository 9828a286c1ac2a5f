import '@testing-library/jest-dom/vitest'
import { http, HttpResponse } from 'msw'
import { setupServer } from 'msw/node'

const server = setupServer(http.get('*/api/cart', () => HttpResponse.json(['tea'])))

beforeAll(() => server.listen({ onUnhandledRequest: 'error' }))
afterAll(() => server.close())
