import { render } from '@testing-library/react'
import { axe } from 'jest-axe'
import Page from '@/app/page'

jest.mock('next/navigation', () => ({ useRouter: () => ({}) }))

test('is accessible', async () => {
  expect(await axe(render(<Page />).container)).toHaveNoViolations()
})
