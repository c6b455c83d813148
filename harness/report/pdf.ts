// Plots for pdfLaTeX, which does not take SVG.

import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import drawSvg from 'svg-to-pdfkit';

/** The page is the size of the picture, at a point for each pixel. */
export function toPdf(svg: string): Promise<Buffer> {
  const [width, height] = /viewBox="0 0 (\S+) (\S+)"/.exec(svg)!.slice(1).map(Number) as [number, number];
  const document = new PDFDocument({ size: [width, height] });
  drawSvg(document, svg, 0, 0, { assumePt: true });
  document.end();
  return buffer(document);
}
