// Observable Plot as inline SVG, in the frame that all the pictures share.
import { plot, type PlotOptions } from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { Markup, markup, type Content } from './markup.js';

export const INK = '#1f2933';
export const MUTED = '#7b8794';
export const FAINT = '#d9dee4';
export const BLUE = '#2563b0';
export const ORANGE = '#d9730d';
export const GREEN = '#2e9470';
export const PURPLE = '#9457b5';
/** For architectures. */
export const PALETTE = [BLUE, ORANGE, GREEN, PURPLE, '#cc3d55', '#35a7c9', '#9c6b4e', '#b5a014', '#e07fb5', '#55606e'];

/** Below this scale a chart's text cannot be read, so on a narrow screen it scrolls instead. */
const SMALLEST_SCALE = 0.7;

const { document } = parseHTML('<html></html>');

export function chart(options: PlotOptions & { readonly width: number }): Markup {
  const svg = plot({ document, className: 'plot', ...options });
  svg.querySelector('style')?.remove();
  // A tenth of a pixel is as much as a screen shows, and a page holds many thousands of coordinates.
  const shorten = (attribute: string): string => attribute.replace(/(\.\d)\d+/g, '$1');
  for (const element of svg.querySelectorAll('*')) {
    for (const name of ['cx', 'cy', 'x', 'y', 'x1', 'x2', 'y1', 'y2', 'width', 'height', 'd', 'transform']) {
      if (element.hasAttribute(name)) element.setAttribute(name, shorten(element.getAttribute(name)!));
    }
  }
  svg.setAttribute('style', `min-width:${Math.round(SMALLEST_SCALE * options.width)}px`);
  return markup`<div class="chart">${new Markup(svg.outerHTML)}</div>`;
}

export interface Key {
  readonly label: string;
  readonly colour: string;
  readonly shape?: 'dot' | 'ring' | 'square' | 'ramp';
}

export function swatch({ colour, shape = 'dot' }: Omit<Key, 'label'>): Markup {
  return markup`<i class="swatch ${shape}" style="--colour:${colour}"></i>`;
}

export function figure(title: string, caption: Content, picture: Content, keys: readonly Key[] = []): Markup {
  const legend = keys.map((key) => markup`<span>${swatch(key)}${key.label}</span>`);
  return markup`<figure><figcaption><h3>${title}</h3><p>${caption}</p></figcaption>
${keys.length > 0 && markup`<div class="legend">${legend}</div>`}${picture}</figure>\n`;
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** As the summary on the terminal has them. */
export const formatDelay = (ns: number): string => ns.toFixed(3);
export const formatAmount = (amount: number): string => amount.toFixed(1);
export const formatError = (error: number): string => (error === 0 ? '0' : error.toExponential(2));
