import { TestBed } from '@angular/core/testing'
import { CartService } from './cart.service'

describe('CartService', () => {
  it('adds an item', () => {
    const cart = TestBed.inject(CartService)
    cart.add('tea')
    expect(cart.items.value).toEqual(['tea'])
  })
})
