import { ROOT, succeed } from '../support/processes';

test('4,500 people with ten groups each who take turns need one lookup each', async () => {
  const output = await succeed(ROOT, process.execPath, 'test/programs/many-people-app.js');
  // A lookup is two calls: one for the name, and one for the groups.
  expect(JSON.parse(output)).toEqual({ admitted: 2 * 4500, calls: 2 * 4500 });
});
