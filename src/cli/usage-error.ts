/** The command was used wrongly, as opposed to having found a fault. */
export class UsageError extends Error {}
