import { createHash } from 'node:crypto';
import type { Request, Response } from 'express';
import { CLIENT, NOTICE } from '../../browser/built';
import type { ClientConfig } from '../../browser/config';
import { apiCall, AS_JSON } from '../../luminate/requests';
import { needsLoginTestUrl, type Settings } from '../../options/schema';
import type { Addresses } from '../http/addresses';
import { queryValue } from '../http/request-target';
import { sendBody } from '../http/respond';
import type { Services } from '../services';

export type ClientScript = Readonly<Record<'text' | 'etag', string>>;

export function buildClientScript(settings: Settings, addresses: Addresses): ClientScript {
  const config: ClientConfig = {
    loginTest: apiCall(settings, 'loginTest', AS_JSON),
    locales: settings.locales ?? [],
    routes: addresses.basePath + addresses.prefix,
    sendsLoginTestUrl: needsLoginTestUrl(settings),
  };
  const text = `{const config=${JSON.stringify(config)};${CLIENT}}\n`;
  return { text, etag: `"${createHash('sha256').update(text).digest('base64url')}"` };
}

export function sendClientScript({ clientScript }: Services, req: Request, res: Response): void {
  // A new route could hide one of the app's own paths. No cache may keep this under the shared address.
  if (queryValue(req, 'for') === 'notice') return sendBody(res, 'text/javascript', NOTICE);
  res.setHeader('Content-Type', 'text/javascript; charset=utf-8');
  res.setHeader('X-Content-Type-Options', 'nosniff');
  res.setHeader('Cache-Control', 'public, max-age=300');
  res.setHeader('ETag', clientScript.etag);
  if (req.headers['if-none-match']?.includes(clientScript.etag)) res.writeHead(304).end();
  else res.end(clientScript.text);
}
