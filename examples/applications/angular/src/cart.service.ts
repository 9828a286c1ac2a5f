import { Injectable } from '@angular/core'
import { BehaviorSubject } from 'rxjs'

@Injectable({ providedIn: 'root' })
export class CartService {
  readonly items = new BehaviorSubject<string[]>([])

  add(item: string): void {
    this.items.next([...this.items.value, item])
  }
}
