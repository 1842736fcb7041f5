// Turbo and htmx load parts of a page and send its forms by script. Each has its own way to be told
// what a browser would do by itself.
import type { Request, Response } from 'express';
import type { RequestKind } from '../http/request-kind';
import type { Failure } from '../pages/send-error';
import type { Services } from '../services';
import { htmx } from './htmx';
import { turbo } from './turbo';

export interface FragmentLibrary {
  /** The kind of the request, or `undefined` if this library did not make it. */
  kindOf(req: Request): RequestKind | undefined;
  /** Whether the request is for only a part of the page that the library runs on. */
  wantsPart(req: Request): boolean;
  /** Has the browser itself load `url`. */
  loadPage(req: Request, res: Response, url: string, failure?: Failure): void;
  /** Lays a notice over the page, where the refused form still is. */
  keepForm(services: Services, res: Response, failure: Failure): void;
  /** Refuses, and leaves the page as it is. */
  keepPage(res: Response, failure: Failure): void;
  /** Answers in place of our page at `url`. Absent if the library can show our pages itself. */
  replacePage?(services: Services, req: Request, res: Response, url: string): Promise<void>;
}

export function libraryOf(req: Request): FragmentLibrary | undefined {
  return [htmx, turbo].find((library) => library.kindOf(req));
}

/** The URL of the page that made the request. */
export function urlOfPageAround({ headers }: Request): unknown {
  return headers['hx-current-url'] ?? headers.referer;
}
