import { startCannedSite } from '../../support/canned-luminate';

const NS =
  'xmlns="http://convio.com/crm/v1.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const xml = (root, inner, encoding = 'UTF-8') =>
  `<?xml version="1.0" encoding="${encoding}"?>\n<${root} ${NS}>${inner}</${root}>`;

let site;
beforeEach(async () => {
  site = await startCannedSite();
});

test.each(
  [
    [
      'JSON with empty fields',
      'logged in',
      '{"loginResponse":{"cons_id":"1001","token":null,"nonce":{}}}',
    ],
    ['a numeric id', 'logged in', '{"loginResponse":{"cons_id":1001}}'],
    [
      'JSON amid stray characters',
      'logged in',
      '\uFEFF\r\n({"loginResponse":{"cons_id":"1001"}});\0',
    ],
    [
      'XML amid stray characters',
      'logged in',
      `\uFEFF\n${xml('loginResponse', '\n <cons_id> 1001 </cons_id><token xsi:nil="true"/>')}\0`,
    ],
    [
      'XML with a prefix',
      'logged in',
      '<c:loginResponse xmlns:c="http://convio.com/crm/v1.0"><c:cons_id>1001</c:cons_id></c:loginResponse>',
    ],
    ['the id 0', 'logged out', '{"loginResponse":{"cons_id":"0"}}'],
    ['another id', 'logged out', '{"loginResponse":{"cons_id":"1002"}}'],
    ['code 204', 'logged out', '{"errorResponse":{"code":"204","message":"x"}}', 403],
    ['a numeric code 204', 'logged out', '{"errorResponse":{"code":204}}'],
    ['code 204 in XML', 'logged out', xml('errorResponse', '<code>204</code>'), 403],
    ['code 2', 'outage', '{"errorResponse":{"code":"2"}}', 403],
    ['code 204 with HTTP 500', 'outage', '{"errorResponse":{"code":"204"}}', 500],
    ['no id', 'outage', '{"loginResponse":{"message":"no id"}}'],
    ['a null id', 'outage', '{"loginResponse":{"cons_id":null}}'],
    ['JSON that is cut short', 'outage', '{"loginResponse":{"cons_id":"1001"'],
    ['XML that is cut inside the id', 'outage', '<loginResponse><cons_id>100'],
    ['XML that is cut after the id', 'outage', '<loginResponse><cons_id>100</cons_id>'],
    ['two ids', 'outage', xml('loginResponse', '<cons_id>1001</cons_id><cons_id>1002</cons_id>')],
    [
      'an entity',
      'outage',
      '<!DOCTYPE r [<!ENTITY id "1001">]><loginResponse><cons_id>&id;</cons_id></loginResponse>',
    ],
    [
      'a page that quotes an answer',
      'outage',
      '<html><script>x = {"errorResponse":{"code":204}}</script>Back soon</html>',
    ],
    ['endless nesting', 'outage', '<a>'.repeat(50_000)],
    ['nothing', 'outage', ''],
    ['HTTP 405', 'outage', '', 405],
    // These concern one session, which has to sign in again.
    ['code 5', 'logged out', '{"errorResponse":{"code":"5"}}', 403],
    ['HTTP 400', 'logged out', '', 400],
  ].map(([name, verdict, body, status]) => [name, verdict, { body, status }]),
)('a loginTest answer of %s means %s', async (_name, verdict, answer) => {
  expect(await site.verdictOn(answer)).toBe(verdict);
});

const named = (first, encoding?) =>
  xml('getConsResponse', `<name><first>${first}</first></name>`, encoding);

test.each([
  [
    'empty fields',
    { body: '{"getConsResponse":{"name":{"first":{},"last":null},"email":{}}}' },
    {},
  ],
  [
    'an empty parent',
    { body: '{"getConsResponse":{"name":null,"email":{"primary_address":"a@example.org"}}}' },
    { email: 'a@example.org' },
  ],
  [
    'nil in XML',
    {
      body: xml('getConsResponse', '<name><first xsi:nil="true"/><last>True</last></name><email/>'),
    },
    { lastName: 'True' },
  ],
  [
    'character references',
    { body: named('Zo&#235; &#x674E; &lt;b&gt;&amp;amp;') },
    { firstName: 'Zoë 李 <b>&amp;' },
  ],
  [
    'a name that looks like a declaration',
    { body: '{"getConsResponse":{"name":{"first":"charset=x"}}}' },
    { firstName: 'charset=x' },
  ],
  ['CDATA', { body: named('<![CDATA[a <b> &amp;]]>') }, { firstName: 'a <b> &amp;' }],
  [
    'declared Latin-1',
    { body: Buffer.from(named('Zoë', 'ISO-8859-1'), 'latin1') },
    { firstName: 'Zoë' },
  ],
  [
    'Windows-1252 that is called Latin-1',
    { body: Buffer.from(named('O\x92Neil'), 'latin1'), type: 'text/xml;charset=ISO-8859-1' },
    { firstName: 'O’Neil' },
  ],
  [
    'declared Latin-2',
    { body: Buffer.from(named('\xb3', 'ISO-8859-2'), 'latin1') },
    { firstName: 'ł' },
  ],
  [
    'a stray byte',
    { body: Buffer.concat([Buffer.from(named('Zoë')), Buffer.of(0xa0)]) },
    { firstName: 'Zoë' },
  ],
  [
    'an unknown charset, from which nothing',
    { body: Buffer.from(named('Zoë'), 'latin1'), type: 'text/xml;charset=nonsense' },
    { groups: undefined },
  ],
])('a getUser answer with %s is read', async (_name, getUser, fields) => {
  expect(await site.profileFrom({ getUser })).toEqual({ consId: '1001', groups: [], ...fields });
});

test.each([
  ['{"getConsGroupsResponse":{"group":{"id":"7","label":"One"}}}', ['7']],
  ['{"getConsGroupsResponse":{"group":[{"id":10},{"id":"9"},{"id":"9"}]}}', ['9', '10']],
  ['{"getConsGroupsResponse":{"group":{}}}', []],
  ['{"getConsGroupsResponse":null}', []],
  [xml('getConsGroupResponse', '<group><id>7</id></group>'), ['7']],
  [xml('getConsGroupsResponse', '<group><id>7</id></group><group><id>8</id></group>'), ['7', '8']],
  [xml('getConsGroupsResponse', ''), []],
  ['{"getConsGroupsResponse":{"group":{"id":"seven"}}}', undefined],
  ['{"somethingElse":{}}', undefined],
  ['<html>Back soon</html>', undefined],
])('groups answer %s', async (body, groups) => {
  expect((await site.profileFrom({ getUserGroups: { body } })).groups).toEqual(groups);
});

test.each([
  '{"getConsResponse":{"cons_id":"1002","name":{"first":"Other"}}}',
  '{"somethingElse":{}}',
])('getUser answer %s is a failed lookup', async (body) => {
  expect(await site.profileFrom({ getUser: { body } })).toEqual({ consId: '1001' });
});
