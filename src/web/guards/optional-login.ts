import type { RequestHandler } from 'express';
import { checkOptions } from '../../options/check';
import { noOptions } from '../../options/guards';
import type { Services } from '../services';
import { guard } from './guard';

export function optionalLogin(services: Services, options: unknown): RequestHandler {
  checkOptions('optionalLogin', noOptions, options);
  return guard(services, (context, _req, res, next) => {
    const { check } = context;
    if (check.status === 'signed-in') context.serveSignedIn(res, check.session);
    else context.serveWithoutUser(res);
    next();
  });
}
