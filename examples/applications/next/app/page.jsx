import Image from 'next/image'
import { Cart } from '@/components/Cart'

export default function Page() {
  return (
    <main>
      <Image src="/shop.png" alt="Shop" width={8} height={8} />
      <Cart />
    </main>
  )
}
