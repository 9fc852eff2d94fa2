export function needsDatabase(file: string): boolean
export function listUnitTests(): string[]
