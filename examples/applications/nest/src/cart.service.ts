import { Injectable } from '@nestjs/common'
import pino from 'pino'

@Injectable()
export class CartService {
  readonly items: string[] = []
  private readonly log = pino({ enabled: false })

  add(item: string): number {
    this.log.info({ item }, 'added')
    return this.items.push(item)
  }
}
