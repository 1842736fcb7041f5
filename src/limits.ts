/** The bound on each input, wait and cache. `docs/security.md` lists them for users. */
export const LIMITS = {
  queryCharacters: 8192,
  /**
   * By `loginTestMethod`. A GET puts the state into a `Location` header twice, and proxies cap a
   * response's headers at about 4 KB. A link to the bridge page counts as a GET.
   */
  returnPathCharacters: { POST: 2048, GET: 1024 },
  /** A sign-out's redirect with more becomes a page. It leaves room for the headers that come last. */
  redirectHeaderCharacters: 3800,
  /** Leaves room for the name and attributes within a browser's 4,096 bytes. */
  cookieValueCharacters: 3900,
  cookiesOfOneName: 3,
  bodyBytes: 8 * 1024,
  /** How much of a refused upload from the app's own pages is read and dropped before we answer. */
  discardedBody: { bytes: 100 * 1024 * 1024, ms: 30_000 },
  accountIdCharacters: 128,
  loginHandleCharacters: 512,
  /** Of a visitor's own text in the sign-in log. */
  loggedCharacters: { ip: 64, userAgent: 256 },
  answerBytes: 256 * 1024,

  sessionSeconds: 365 * 86_400,
  /** How many ended sessions of one person each process keeps in the store at a time. */
  logoutsPerPerson: 100,
  /** How many sign-outs each process holds for a store that has refused them. */
  waitingSignOuts: 20_000,

  /** The longest that `detectLogin` may be told to remember that nobody is logged in. */
  recheckSeconds: 86_400,
  /**
   * How often one trip may start over after a harmless failure, such as an answer that came too
   * late.
   */
  restarts: 2,
  /** How often one trip may be sent to Luminate's own login page. */
  hostedLogins: 2,
  /** How many session cookies in a row may fail to come back before we stop signing that browser in. */
  lostSessions: 2,
  /** With the bridge page: how long a right password vouches for the answer that follows it. */
  passwordTakenMs: 60_000,
  /** How long a step of a sign-out goes on unasked, in a browser that lacks that sign-out's mark. */
  signOutStepMs: 30_000,
  stateMs: 15 * 60_000,
  luminateCallMs: 2000,
  /**
   * How long Luminate may take to show that it is up, and how long `detectLogin` and a sign-out go by that.
   */
  availability: { callMs: 1000, detectMs: 15_000, signOutMs: 1000 },
  storeCallMs: 2000,
  sqliteLockMs: 1500,

  /** A store gets a new id after this long, which signs everybody out once. */
  storeIdSeconds: 10 * 365 * 86_400,
  /** Until a session is this old, finding it in another store than its own is an error. */
  newSessionMs: 30_000,

  fileStoreEntries: 100_000,
  memoryStoreEntries: 200_000,
  sessionCacheBytes: 72 * 1024 * 1024,
  /** Sessions whose end, latest revalidation answer or profile is remembered. */
  rememberedChecks: 20_000,
} as const;
