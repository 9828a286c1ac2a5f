import { Controller, Get } from '@nestjs/common'
import { CartService } from './cart.service'

@Controller('cart')
export class CartController {
  constructor(private readonly cart: CartService) {}

  @Get()
  list(): string[] {
    return this.cart.items
  }
}
