/** A Vitest reporter that fails the run if a test was skipped, unless tests were picked by name with `-t`. */
export default class FailOnSkip {
  onInit(vitest) {
    this.picksByName = Boolean(vitest.config.testNamePattern)
  }

  onTestRunEnd(modules) {
    if (this.picksByName) return
    for (const module of modules) {
      const skipped = Array.from(module.children.allTests('skipped'))
      if (skipped.length === 0) continue
      console.error(`${module.moduleId} skipped ${skipped.length}, starting with: ${skipped[0].fullName}`)
      process.exitCode = 1
    }
  }
}
