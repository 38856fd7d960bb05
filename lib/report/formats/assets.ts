// The style sheets and scripts of the HTML report. No text of a user's ever enters them.
import { BLUE, INK, MUTED, RULE, TONES } from '../charts/palette';
import { FONT_FAMILY } from '../charts/plotter';
import { PAGE_WIDTH } from '../description';

export const FIGURE_STYLE = `
.gs-figure { margin: 0 0 30px; color: ${INK}; background: #fff; font: 14px/1.45 ${FONT_FAMILY}; }
.gs-figure h3 { margin: 0; font-size: 16px; overflow-wrap: anywhere; }
.gs-figure h3 a { float: right; margin-left: 10px; font-size: 12px; font-weight: 400; color: ${MUTED}; }
.gs-figure p { margin: 2px 0 10px; color: ${MUTED}; overflow-wrap: anywhere; }
.gs-figure .gs-footnote { margin: 6px 0 0; font-size: 12px; }
.gs-panels { display: flex; flex-wrap: wrap; align-items: flex-end; }
.gs-panels svg { display: block; max-width: 100%; height: auto; }
.gs-panels > div { max-width: 100%; }
.gs-table { overflow-x: auto; }
.gs-table table { min-width: 50%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
.gs-table th, .gs-table td { padding: 4px 9px; border-bottom: 1px solid ${RULE}; text-align: left; }
.gs-table th { border-bottom-color: ${INK}; font-size: 13px; vertical-align: bottom; }
.gs-table td { vertical-align: top; white-space: pre-line; }
.gs-table .gs-long { overflow-wrap: anywhere; }
.gs-table .gs-number { text-align: right; }
.gs-table .gs-number + :not(.gs-number) { padding-left: 24px; }
.gs-panels ~ .gs-table { margin-top: 8px; }
.gs-table td.gs-number { white-space: nowrap; }
.gs-interval { display: block; font-size: 12px; }
.gs-table tbody tr:hover { background: ${TONES.plain[1]}; }
.gs-tip, .gs-cursor { position: fixed; z-index: 9; pointer-events: none; }
.gs-tip { max-width: 440px; padding: 6px 10px; border-radius: 4px; color: #fff; background: ${INK};
  font: 13px/1.45 ${FONT_FAMILY}; white-space: pre-line; overflow-wrap: anywhere; }
.gs-cursor { outline: 2px solid #000; }
`;

export const PAGE_STYLE = `
[hidden] { display: none !important; }
body { display: flex; justify-content: center; gap: 36px; margin: 0; padding: 0 20px;
  color: ${INK}; background: #fff; font: 15px/1.45 ${FONT_FAMILY}; }
nav { position: sticky; top: 0; flex: 0 0 200px; min-width: 0; box-sizing: border-box; max-height: 100vh;
  padding: 30px 0; overflow-y: auto; font-size: 14px; }
nav label { display: block; margin-bottom: 12px; color: ${MUTED}; font-size: 12px; }
nav select { display: block; width: 100%; padding: 4px; font: inherit; font-size: 14px; }
nav a { display: block; padding: 4px 0; color: ${BLUE}; text-decoration: none; }
nav a:hover { text-decoration: underline; }
main { flex: 0 1 ${PAGE_WIDTH}px; min-width: 0; padding: 22px 0; }
h1 { margin: 0; font-size: 26px; overflow-wrap: anywhere; }
h2 { margin: 40px 0 14px; padding-bottom: 4px; border-bottom: 2px solid ${RULE}; font-size: 20px; }
section:first-of-type h2 { margin-top: 10px; }
footer { color: ${MUTED}; font-size: 12px; }
.notice { margin: 0 0 8px; padding: 7px 14px; border-left: 5px solid; font-size: 14px; overflow-wrap: anywhere; }
.notice strong { display: block; font-size: 17px; }
${Object.entries(TONES)
  .map(([tone, [edge, ground]]) => `.${tone} { border-color: ${edge}; background: ${ground}; }`)
  .join('\n')}
main .gs-figure { margin: 18px 0 26px; }
@media (max-width: 900px) {
  body { display: block; }
  nav { position: static; padding-bottom: 0; }
  nav a { display: none; }
}
@media print {
  nav a, .gs-figure h3 a { display: none; }
  body { display: block; }
  nav { position: static; padding: 0; }
  .gs-panels > div, tr { break-inside: avoid; }
}
`;

/** Finds the cell under the pointer by arithmetic. A figure's data is parsed when first hovered. */
export const HOVER_SCRIPT = `(() => {
  const parsed = new WeakMap();
  const [tip, cursor] = ['gs-tip', 'gs-cursor'].map((className) =>
    Object.assign(document.createElement('div'), { className, hidden: true }));
  tip.setAttribute('role', 'tooltip');
  const hide = () => { tip.hidden = cursor.hidden = true; };
  const place = (element, box) => {
    for (const [side, pixels] of Object.entries(box)) element.style[side] = pixels + 'px';
  };
  const show = ({ target, clientX, clientY }) => {
    hide();
    const panel = target.closest?.('[data-gs-panel]');
    if (!panel) return;
    const source = panel.closest('.gs-figure').querySelector('script');
    if (!parsed.has(source)) parsed.set(source, JSON.parse(source.textContent));
    const { columns, rows, grids } = parsed.get(source);
    const grid = grids[panel.dataset.gsPanel];
    const { a: scale, e: left, f: top } = panel.firstElementChild.getScreenCTM();
    const [width, height] = [grid.cellWidth * scale, grid.cellHeight * scale];
    const [x0, y0] = [left + grid.left * scale, top + grid.top * scale];
    const [x, y] = [Math.floor((clientX - x0) / width), Math.floor((clientY - y0) / height)];
    const row = x >= 0 && x < grid.columns && rows[grid.rows[y * grid.columns + x]];
    if (!row) return;
    tip.textContent = row.flatMap((cell, i) => (cell ? [columns[i] + ': ' + cell] : [])).join('\\n');
    document.body.append(cursor, tip);
    tip.hidden = cursor.hidden = false;
    place(cursor, { left: x0 + x * width, top: y0 + y * height, width, height });
    place(tip, { left: 0, top: 0 });
    const beside = (at, size, limit) => (at + size + 30 < limit ? at + 14 : Math.max(0, at - size - 14));
    place(tip, {
      left: beside(clientX, tip.offsetWidth, innerWidth),
      top: beside(clientY, tip.offsetHeight, innerHeight),
    });
  };
  addEventListener('pointermove', show);
  addEventListener('pointerdown', show);
  addEventListener('scroll', hide, true);
})();`;

/** Shows the view that has the choice just made and the most of the others, earlier ones first. */
export const SWITCH_SCRIPT = `(() => {
  const views = JSON.parse(document.getElementById('views').textContent);
  const switches = [...document.querySelectorAll('nav select')];
  const axis = (select) => Number(select.dataset.axis);
  const choose = ({ target }) => {
    const score = (view) => switches.reduce((sum, select) =>
      2 * sum + (view[axis(select)] === Number(select.value)) * (select === target ? 100 : 1), 0);
    const best = views.reduce((a, b) => (score(b) > score(a) ? b : a));
    for (const select of switches) select.value = best[axis(select)];
    const shown = String(views.indexOf(best));
    for (const element of document.querySelectorAll('[data-views]'))
      element.hidden = !element.dataset.views.split(' ').includes(shown);
  };
  for (const select of switches) select.addEventListener('change', choose);
})();`;
