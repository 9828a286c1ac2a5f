import { render, screen } from '@testing-library/react-native'
import { Cart } from './Cart'

test('starts empty', () => {
  render(<Cart />)
  expect(screen.getByText('0 items')).toBeOnTheScreen()
})
