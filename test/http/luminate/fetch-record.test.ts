import { luminateSso } from 'express-luminate-sso';
import { serve } from '../../support/servers';
import { MEMBER, OFFLINE_OPTIONS, startSite } from '../../support/site';

const record = {
  'primary_address.city': 'Trois-Rivières <&>',
  'primary_address.zip': '01234',
  'primary_address.street2': null,
  'employment.employer': null,
  'email.accepts_email': 'true',
  custom_string3: '007',
  custom_string18: null,
  custom_boolean2: 'false',
};
const people = [{ consId: MEMBER, firstName: 'Zoë', record }];

describe.each(['as-asked', 'xml', 'json-with-stray-characters'])('answered %s', (answerFormat) => {
  let site;
  beforeEach(async () => {
    site = await startSite({ serverApi: true }, { switches: { people, answerFormat } });
  });

  test('the fields come back flat, with null for an empty one and no key for a hidden one', async () => {
    expect(
      await site.sso.fetchRecord(MEMBER, [...Object.keys(record), 'home_phone', 'custom_date1']),
    ).toStrictEqual(record);
    expect(await site.sso.fetchRecord(1001, ['custom_string18', 'name'])).toStrictEqual({
      custom_string18: null,
      'name.first': 'Zoë',
      'name.last': null,
    });
  });

  test('without fields it gives all, and it remembers nothing', async () => {
    expect(await site.sso.fetchRecord(MEMBER)).toMatchObject({
      cons_id: MEMBER,
      employment: null,
      custom_string3: '007',
    });
    site.luminate.people[0].record = { home_phone: '1' };
    expect(await site.sso.fetchRecord(MEMBER, ['home_phone'])).toEqual({ home_phone: '1' });
  });

  test('no such record is undefined, and any other failure is coded', async () => {
    expect(await site.sso.fetchRecord('5')).toBeUndefined();
    site.luminate.set({ serverIsAllowListed: false });
    await expect(site.sso.fetchRecord(MEMBER)).rejects.toMatchObject({ code: 'luminate_error' });
    site.luminate.set({ outage: 'maintenance-page' });
    await expect(site.sso.fetchRecord(MEMBER)).rejects.toMatchObject({
      code: 'luminate_unavailable',
    });
  });
});

test("the simulator answers in Luminate's own shape", async () => {
  const { luminate } = await startSite({}, { switches: { people } });
  const ask = async (response_format) => {
    const body = new URLSearchParams({
      method: 'getUser',
      v: '1.0',
      api_key: luminate.options.apiKey,
      login_name: luminate.serverApi.loginName,
      login_password: luminate.serverApi.loginPassword,
      cons_id: MEMBER,
      fields:
        'primary_address.zip,employment.employer,custom_string3,custom_string18,custom_boolean2',
      response_format,
    });
    return (await fetch(`${luminate.url}/SRConsAPI`, { method: 'POST', body })).text();
  };
  expect(JSON.parse(await ask('json')).getConsResponse).toEqual({
    cons_id: MEMBER,
    primary_address: { zip: '01234' },
    employment: null,
    custom: {
      string: [
        { id: 'custom_string3', content: '007' },
        { id: 'custom_string18', content: null },
      ],
      boolean: { id: 'custom_boolean2', content: 'false' },
    },
  });
  expect(await ask('xml')).toContain('<custom><string id="custom_string3">007</string>');
});

test.each([
  ['empty parents', '{"custom":null,"name":{}}', { custom_string1: null, 'name.first': null }],
  [
    'an empty type and a number',
    '{"custom":{"string":{}},"name":{"first":7}}',
    { custom_string1: null, 'name.first': '7' },
  ],
  [
    'a custom field with no content',
    '{"custom":{"string":{"id":"custom_string1"}}}',
    { custom_string1: null },
  ],
  [
    'only similar names',
    '{"custom":{"string":{"id":"custom_string10","content":"a"}},"names":null}',
    {},
  ],
  ['endless nesting', `${'{"name":'.repeat(9000)}1${'}'.repeat(9000)}`, {}],
  ["another person's id", '{"cons_id":"1002","name":{"first":"Other"}}', 'luminate_error'],
])('an answer with %s is read', async (_name, body, expected) => {
  const luminateUrl = await serve((_req, res) => res.end(`{"getConsResponse":${body}}`));
  const sso = luminateSso({
    ...OFFLINE_OPTIONS,
    luminateUrl,
    serverApi: { loginName: 'a', loginPassword: 'b' },
  });
  const result = await sso
    .fetchRecord(MEMBER, ['custom_string1', 'name.first'])
    .catch(({ code }) => code);
  expect(result).toEqual(expected);
});

test.each([
  ...[undefined, '', '0', '01', '1&fields=x', 1.5].map((consId) => [
    consId,
    undefined,
    'a cons_id',
  ]),
  ...[[], 'name.first', null, ['a,b'], ['a b'], ['a.'], [''], [5]].map((fields) => [
    MEMBER,
    fields,
    'a list of field names',
  ]),
])('fetchRecord(%j, %j) is refused before any call', async (consId, fields, words) => {
  const site = await startSite({ serverApi: true });
  await expect(site.sso.fetchRecord(consId, fields)).rejects.toMatchObject({
    code: 'invalid_options',
    message: expect.stringContaining(words),
  });
  expect(site.luminate.requests).toEqual([]);
});

test('it needs the server API', async () => {
  await expect(luminateSso(OFFLINE_OPTIONS).fetchRecord(MEMBER)).rejects.toThrow(
    'pass the serverApi option',
  );
});

test('a nil type of custom field stands for its fields, even if its name has two words', async () => {
  const body = '{"getConsResponse":{"custom":{"monetary_amount":null}}}';
  const luminateUrl = await serve((_req, res) => res.end(body));
  const serverApi = { loginName: 'a', loginPassword: 'b' };
  const sso = luminateSso({ ...OFFLINE_OPTIONS, luminateUrl, serverApi });
  expect(await sso.fetchRecord(MEMBER, ['custom_monetary_amount5', 'custom_string1'])).toEqual({
    custom_monetary_amount5: null,
  });
});
