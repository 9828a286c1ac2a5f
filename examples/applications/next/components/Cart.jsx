'use client'
import Link from 'next/link'
import { useRouter } from 'next/navigation'
import { useState } from 'react'
import { add } from '@/lib/cart'
import styles from './Cart.module.css'

export function Cart() {
  const router = useRouter()
  const [items, setItems] = useState([])
  return (
    <nav className={styles.cart}>
      <button onClick={() => setItems(add(items, 'tea'))}>{items.length} items</button>
      <button onClick={() => router.back()}>Back</button>
      <Link href="/pay">Pay</Link>
    </nav>
  )
}
