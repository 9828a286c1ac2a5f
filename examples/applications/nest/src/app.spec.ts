import { ExpressAdapter } from '@nestjs/platform-express'
import { Test } from '@nestjs/testing'
import request from 'supertest'
import { AppModule } from './app.module'

describe('GET /cart', () => {
  it('answers with a list', async () => {
    const module = await Test.createTestingModule({ imports: [AppModule] }).compile()
    const app = await module.createNestApplication(new ExpressAdapter()).init()
    expect((await request(app.getHttpServer()).get('/cart')).body).toEqual([])
    await app.close()
  })
})
