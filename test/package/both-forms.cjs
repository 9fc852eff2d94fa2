// Each form of the package knows the other's fields, models, requests and errors.
const assert = require('node:assert/strict')

async function main() {
  const paths = ['', '/grids', '/memory'].map((path) => `lhs-brackets${path}`)
  const required = Object.assign({}, ...paths.map((path) => require(path)))
  const imported = Object.assign({}, ...(await Promise.all(paths.map((path) => import(path)))))
  assert.notEqual(required.defineFilter, imported.defineFilter)

  for (const [one, other] of [
    [required, imported],
    [imported, required],
  ]) {
    const model = one.defineFilter({ fields: { id: other.f.int().nullable() } })
    assert.deepEqual(other.applyFilters([{ id: 1 }, { id: 2 }], model.parse('id=2')), [{ id: 2 }])
    assert.throws(
      () => model.parse('id=x'),
      (error) => error instanceof other.FilterError,
    )
    assert.equal((await other.tabulator(model).handle('page=1', () => model.parse('id=x'))).status, 400)
    class Special extends other.FilterError {}
    assert.deepEqual(
      [model.safeParse('id=x').error instanceof Special, new Error() instanceof other.FilterError],
      [false, false],
    )
  }
}
main()
