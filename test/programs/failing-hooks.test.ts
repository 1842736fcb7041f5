import { run } from '../support/processes';

test('no hook or store can end the process, whatever it throws or rejects with', async () => {
  const { status, stdout, stderr } = await run(process.execPath, [
    'test/programs/failing-hooks-app.js',
  ]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  // A guarded page, a sign-out and a bad callback. 418 is from the app's own error handler.
  expect(JSON.parse(stdout)).toEqual({
    chooseLocale: ['200,200,400'],
    onLogin: ['503,200,400'],
    onEvent: ['200,200,400'],
    onError: ['200,200,400'],
    allow: ['418,200,400'],
    get: ['503,200,400'],
    set: ['200,200,400'],
    add: ['503,200,400'],
  });
});
