import { AsyncPipe } from '@angular/common'
import { Component, inject } from '@angular/core'
import { CartService } from './cart.service'

@Component({ selector: 'app-cart', imports: [AsyncPipe], templateUrl: './cart.component.html' })
export class CartComponent {
  readonly cart = inject(CartService)
}
