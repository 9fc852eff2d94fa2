import { deepStrictEqual } from 'node:assert/strict'

export interface Contender<Input> {
  run(input: Input): unknown
  /** Turns a result into the form that all contenders must agree on. */
  answer(result: never): unknown
}

export interface Race<Input> {
  readonly title: string
  readonly inputs: readonly Input[]
  /** The first one is this library. */
  readonly contenders: Readonly<Record<string, Contender<Input>>>
  /** The rows that one call handles, where the time is to be given per row. */
  readonly rows?: number
}

const ROUNDS = 21
const ROUND_MS = 40

export function contender<Input, Result>(
  run: (input: Input) => Result,
  answer: (result: Result) => unknown,
): Contender<Input> {
  return { run, answer }
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN
}

/** Checks that the contenders agree, times them in interleaved rounds, and prints medians. */
export function race<Input>({ title, inputs, contenders, rows = 1 }: Race<Input>): void {
  if (!title.toLowerCase().includes(process.argv[2]?.toLowerCase() ?? '')) return
  const lanes = Object.entries(contenders).map(([name, entry]) => ({
    name,
    ...entry,
    times: [] as number[],
    at: 0,
  }))
  for (const input of inputs.slice(0, rows > 1 ? 3 : 500)) {
    const [ours, ...theirs] = lanes.map(({ run, answer }) => answer(run(input) as never))
    for (const [index, answer] of theirs.entries())
      deepStrictEqual(answer, ours, `${lanes[index + 1]?.name} disagrees`)
  }

  const kept: unknown[] = []
  const batch = rows > 1 ? 1 : 200
  for (let round = -3; round < ROUNDS; round++) {
    for (const lane of round % 2 ? lanes : lanes.toReversed()) {
      const start = performance.now()
      let calls = 0
      do {
        for (let i = 0; i < batch; i++) kept[0] = lane.run(inputs[lane.at++ % inputs.length] as Input)
        calls += batch
      } while (performance.now() - start < ROUND_MS)
      if (round >= 0) lane.times.push(((performance.now() - start) * 1e6) / calls / rows)
    }
  }

  console.log(`\n${title}`)
  for (const { name, times } of lanes) {
    const nanoseconds = median(times)
    const time = rows > 1 ? `${nanoseconds.toFixed(1)} ns a row` : `${(nanoseconds / 1000).toFixed(2)} µs`
    const ratio = median(times.map((own, round) => own / (lanes[0]?.times[round] ?? Number.NaN)))
    const verdict =
      ratio >= 1 ? `ours is ${ratio.toFixed(2)}× as fast` : `ours takes ${(1 / ratio).toFixed(2)}× the time`
    console.log(`  ${name.padEnd(26)} ${time.padStart(16)}   ${name === lanes[0]?.name ? '' : verdict}`)
  }
}
