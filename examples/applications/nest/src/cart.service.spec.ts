import { Test } from '@nestjs/testing'
import { CartService } from './cart.service'

describe('CartService', () => {
  it('adds an item', async () => {
    const module = await Test.createTestingModule({ providers: [CartService] }).compile()
    expect(module.get(CartService).add('tea')).toBe(1)
  })
})
