import { render, screen } from '@testing-library/react-native'
import { Badge } from './Badge'

test('shows the count', () => {
  render(<Badge count={2} />)
  expect(screen.getByText('2 items')).toBeOnTheScreen()
})
