import { unescape } from './visitor';

export const WARNING = 'Your supporter account may still be open';

export const linkNamed = ({ text }, name) =>
  unescape(new RegExp(`href="([^"]*)"[^>]*>\\s*${name}`).exec(text)[1]);

export const logoutsAt = (site) =>
  site.callsTo('logout').filter(({ url }) => url.includes('CRConsAPI')).length;

export const SIGN_OUTS = {
  form: (visitor, options?) =>
    visitor.open('/auth/logout?returnTo=/bye', { method: 'POST', ...options }),
  async script(visitor, options?) {
    const { json } = await visitor.post('/auth/logout', { returnTo: '/bye' });
    return visitor.open(json.luminateLogoutUrl, options);
  },
};
