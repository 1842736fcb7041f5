/** The bound on each input, wait and cache. `docs/security.md` lists them for users. */
export const LIMITS = {
  queryCharacters: 8192,
  /** A GET carries the state twice, and proxies cap response headers at about 4 KB. */
  returnPathCharacters: { POST: 2048, GET: 1024 },
  /** Leaves room for the name and attributes within a browser's 4,096 bytes. */
  cookieValueCharacters: 3900,
  cookiesOfOneName: 3,
  bodyBytes: 8 * 1024,
  /** Of a refused request from the app's own pages, read and dropped before we answer. */
  discardedBody: { bytes: 100 * 1024 * 1024, ms: 30_000 },
  accountIdCharacters: 128,
  loginHandleCharacters: 512,
  answerBytes: 256 * 1024,

  sessionSeconds: 365 * 86_400,
  /** Live store entries for one person's ended sessions, counted by each process. */
  logoutsPerPerson: 100,

  recheckSeconds: 86_400,
  restarts: 2,
  stateMs: 15 * 60_000,
  luminateCallMs: 2000,
  /** A look at whether Luminate is up: how long it may take, and how long it counts. */
  availability: { callMs: 1000, lifetimeMs: 15_000 },
  storeCallMs: 2000,
  sqliteLockMs: 1500,

  memoryStoreEntries: 200_000,
  sessionCacheBytes: 52 * 1024 * 1024,
  /** Sessions whose latest revocation answer, revalidation answer or profile is remembered. */
  rememberedChecks: 20_000,
} as const;
