import { useState } from 'react'
import { Pressable } from 'react-native'
import { Badge } from './Badge'
import { add } from './cart-items'

export function Cart() {
  const [items, setItems] = useState([])
  return (
    <Pressable onPress={() => setItems(add(items, 'tea'))}>
      <Badge count={items.length} />
    </Pressable>
  )
}
