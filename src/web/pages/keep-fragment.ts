import { KEEP_FRAGMENT } from '../../browser/built';
import { Html, inline } from './html';

/** The attribute of a link or a form to which `browser/keep-fragment.ts` adds the page's `#fragment`. */
export const KEEPS_FRAGMENT = new Html(' data-keeps-fragment');

export const keepsFragment = inline('script', KEEP_FRAGMENT);
