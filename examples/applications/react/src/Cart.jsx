import { useState } from 'react'
import { Link } from 'react-router'
import Icon from './cart.svg?react'

export function Cart() {
  const [count, setCount] = useState(0)
  return (
    <nav>
      <button onClick={() => setCount(count + 1)}>
        <Icon /> {count} items
      </button>
      <Link to="/pay">Pay</Link>
    </nav>
  )
}
