import { pipeline } from 'node:stream/promises'
import { Router } from 'express'
import { toCsv } from 'lhs-brackets/csv'
import { bind } from 'lhs-brackets/express'
import { findOne, list, listAll, summarize } from 'lhs-brackets/kysely'
import { describeModel } from 'lhs-brackets/openapi'
import type { Clients } from '../database.js'
import { orders, timeZone } from './model.js'
import type { OrderTables } from './tables.js'

/** The whole server of the back office. Every route reads the same query string with the same model. */
export function createOrderRoutes(db: Clients['db']): Router {
  const query = db.withTables<OrderTables>().selectFrom('orders')
  const router = Router()

  router.get('/', bind(orders), async (req, res) => {
    res.json(await list(query, req))
  })

  router.get('/model', (_, res) => {
    res.json({ ...describeModel(orders), timeZone })
  })

  router.get('/summary', bind(orders), async (req, res) => {
    res.json(await summarize(query, req))
  })

  router.get('/csv', bind(orders), async (req, res) => {
    const rows = await listAll(query, req, { max: 100_000 })
    await pipeline(toCsv(req, rows, { bom: true }), res.attachment('orders.csv'))
  })

  router.get('/:id', bind(orders), async (req, res) => {
    const order = await findOne(query, req, req.params.id)
    if (order) res.json(order)
    else res.status(404).json({ detail: 'There is no such order.' })
  })

  return router
}
