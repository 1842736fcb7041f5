// The signature, proof, state, session, logout, guard and return-path code.
const mutate = [
  'src/luminate/{signature,timestamp,redirect,proof,outcome}.ts',
  'src/session/{seal,format,sessions,revocations,waiting-writes,store-id,refused-groups,revalidation,check,identity,sign-in}.ts',
  'src/web/trip/{trip,decide,admission,read-callback,state,return-path}.ts',
  'src/web/cookies/{asked,browser,session}-cookie.ts',
  'src/web/cookies/{logout-mark,mark-format}.ts',
  'src/web/routes/{callback,start-session,logout}.ts',
  'src/web/guards/{guard,paths,spelling,rules,request-context}.ts',
  'src/web/http/{routing,caching,plain-path,request-target}.ts',
];

export default {
  mutate,
  testRunner: 'jest',
  jest: { configFile: 'test/mutation/jest.config.js', enableFindRelatedTests: false },
  coverageAnalysis: 'perTest',
  reporters: ['clear-text', 'json', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false, allowColor: false },
  ignorePatterns: ['dist', 'reports', 'test/bench', 'test/node24'],
  concurrency: 4,
  // Jest's workers grow with each file that they load.
  maxTestRunnerReuse: 40,
  timeoutMS: 120_000,
  thresholds: { break: 90 },
};
