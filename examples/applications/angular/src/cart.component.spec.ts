import { TestBed, waitForAsync } from '@angular/core/testing'
import { CartComponent } from './cart.component'

describe('CartComponent', () => {
  beforeEach(waitForAsync(() => TestBed.configureTestingModule({ imports: [CartComponent] })))

  it('starts empty', () => {
    const fixture = TestBed.createComponent(CartComponent)
    fixture.detectChanges()
    expect(fixture.nativeElement.textContent).toContain('0 items')
  })
})
