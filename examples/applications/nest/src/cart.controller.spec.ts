import { Test } from '@nestjs/testing'
import { AppModule } from './app.module'
import { CartController } from './cart.controller'

describe('CartController', () => {
  it('starts empty', async () => {
    const module = await Test.createTestingModule({ imports: [AppModule] }).compile()
    expect(module.get(CartController).list()).toEqual([])
  })
})
