import { fakeAsync, TestBed, tick } from '@angular/core/testing'
import { CartService } from './cart.service'

it('follows a fake clock', fakeAsync(() => {
  const cart = TestBed.inject(CartService)
  setTimeout(() => cart.add('tea'), 1000)
  tick(1000)
  expect(cart.items.value).toHaveLength(1)
}))
