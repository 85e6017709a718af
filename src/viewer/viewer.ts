import { baseName } from '../formats/files.ts';
import { readGmsh } from '../formats/gmsh.ts';
import { MemoryFiles } from '../formats/memory-files.ts';
import type { Vector } from '../maths/vector.ts';
import { minus, norm, range } from '../maths/vector.ts';
import { InputError } from '../parameters/errors.ts';
import { withSizes } from '../plot/cells.ts';
import type { PaletteName } from '../plot/colours.ts';
import { palettes } from '../plot/colours.ts';
import { numberLabel } from '../plot/figure.ts';
import { linePlot } from '../plot/lines.ts';
import { tableFigure, tableIn } from '../plot/tables.ts';
import { resolvedNames } from '../simulation/output/interpretation.ts';
import { snapshotIn } from '../simulation/output/opening.ts';
import type { Exhibit, Listed, Shelf } from './catalogue.ts';
import { exhibitsOf } from './catalogue.ts';
import { Chart } from './chart.ts';
import { listenForGestures } from './gestures.ts';
import { blobOf, download, downloadPng, element, labelled, offer, showIn, svgBlob } from './page.ts';
import type { Sheet, Stack } from './sheets.ts';
import { meshStack, snapshotStack, valuesAlong } from './sheets.ts';

/** The controls around a chart, and following a shelf whose files come and change. */

const [playMilliseconds, linePoints] = [250, 400];

export class Viewer {
  private readonly shelf: Shelf;
  private readonly controls = {
    exhibit: element('select'),
    variable: element('select'),
    palette: element('select'),
    log: element('input', { type: 'checkbox' }),
    outlines: element('input', { type: 'checkbox' }),
    lineOut: element('input', { type: 'checkbox' }),
    axis: element('select'),
    depth: element('input', { type: 'range', min: '0.0005', max: '0.9995', step: '0.001', value: '0.5005' }),
    frame: element('input', { type: 'range', min: '0', max: '0', value: '0' }),
    play: element('button', {}, 'Play'),
    reset: element('button', {}, 'Whole domain'),
    save: element('button', {}, 'Save PNG'),
    download: element('button', {}, 'Download file'),
  };
  private readonly message = element('p', { className: 'message', role: 'alert' });
  private readonly caption = element('p', { className: 'caption' });
  private readonly readout = element('p', { className: 'readout' });
  private readonly figure = element('img', { alt: 'plot', hidden: true });
  private readonly chart = new Chart((error) => this.complain(error));
  private listed: readonly Listed[] = [];
  private opened: { key: string; bytes: Uint8Array; stack?: Stack } | undefined;
  private sheet: Sheet | undefined;
  /** What the picture below the chart shows. */
  private picture: Blob | undefined;
  private player: ReturnType<typeof setInterval> | undefined;
  private isBusy = false;
  private isStale = false;

  constructor(parent: HTMLElement, shelf: Shelf) {
    const { controls: c, chart } = this;
    this.shelf = shelf;
    const labels = {
      exhibit: 'Show',
      variable: 'Variable',
      palette: 'Colours',
      log: 'Log scale',
      outlines: 'Outlines',
      lineOut: 'Line-out',
      axis: 'Slice across',
      depth: 'Slice at',
      frame: 'Time',
    };
    const inputs = Object.entries(labels).map(([key, text]) => labelled(text, c[key as keyof typeof labels]));
    parent.append(
      element('div', { className: 'controls' }, ...inputs, c.play, c.reset, c.save, c.download),
      this.message,
      this.caption,
      chart.canvas,
      this.readout,
      this.figure,
    );
    offer(c.palette, ['auto', ...Object.keys(palettes)]);
    offer(c.axis, ['z', 'y', 'x']);
    for (const input of inputs) input.oninput = () => this.update();
    c.exhibit.onchange = () => this.follow(true);
    c.play.onclick = () => this.togglePlay();
    c.reset.onclick = () => this.moved(() => chart.lookAt([]));
    c.save.onclick = () => this.save().catch((error) => this.complain(error));
    c.download.onclick = () => this.opened && download(blobOf(this.opened.bytes), baseName(this.file?.name ?? ''));
    addEventListener('resize', () => this.moved(() => chart.lookAt([])));
    listenForGestures(chart.canvas, {
      drag: (from, to, start) =>
        this.moved(() => {
          if (!c.lineOut.checked) return chart.pan(from, to);
          chart.line = [start, to].map((place) => chart.pointAt(place));
          chart.draw();
        }),
      zoom: (factor, about) => this.moved(() => chart.zoom(factor, about)),
      hover: (at) => this.read(chart.pointAt(at)),
    });
  }

  /** Looks at the shelf again. A slider that stands at the newest file stays at the newest. */
  async refresh(): Promise<void> {
    try {
      const [{ frame, exhibit }, before] = [this.controls, this.file];
      const isAtEnd = frame.value === frame.max;
      const hadMaps = this.exhibit?.kind === 'snapshots' || exhibit.dataset.chosen;
      this.listed = await this.shelf.list();
      offer(
        exhibit,
        exhibitsOf(this.listed).map(({ title }) => title),
      );
      if (!hadMaps) exhibit.selectedIndex = 0;
      this.follow(isAtEnd, false);
      if (!before || JSON.stringify(before) !== JSON.stringify(this.file)) await this.update();
    } catch (error) {
      this.complain(error);
    }
  }

  private get exhibit(): Exhibit | undefined {
    return exhibitsOf(this.listed).find(({ title }) => title === this.controls.exhibit.value);
  }

  private get file(): Listed | undefined {
    return this.exhibit?.files[this.controls.frame.valueAsNumber];
  }

  private follow(toEnd: boolean, isChosen = true): void {
    const { frame, exhibit } = this.controls;
    frame.max = String((this.exhibit?.files.length ?? 1) - 1);
    if (toEnd) frame.value = frame.max;
    this.showControls({ frame: frame.max !== '0', play: frame.max !== '0' });
    if (!isChosen) return;
    exhibit.dataset.chosen = 'yes';
    this.update();
  }

  private showControls(wanted: Partial<Record<keyof Viewer['controls'], boolean>>): void {
    for (const [key, isShown] of Object.entries(wanted)) {
      const control = this.controls[key as keyof Viewer['controls']];
      (control.closest('label') ?? control).hidden = !isShown;
    }
  }

  /** One drawing at a time; changes that come meanwhile are drawn next. */
  private async update(): Promise<void> {
    this.isStale = true;
    if (this.isBusy) return;
    for (this.isBusy = true; this.isStale; ) {
      this.isStale = false;
      await this.display().catch((error) => {
        [this.sheet, this.chart.canvas.hidden, this.figure.hidden] = [undefined, true, true];
        this.complain(error);
      });
    }
    this.isBusy = false;
  }

  private async open({ kind }: Exhibit, { name, version }: Listed): Promise<NonNullable<Viewer['opened']>> {
    const key = `${name} ${version}`;
    if (this.opened?.key === key) return this.opened;
    const bytes = await this.shelf.read(name);
    if (kind !== 'snapshots')
      return { key, bytes, stack: kind === 'meshes' ? meshStack(withSizes(readGmsh(bytes, name))) : undefined };
    const resolved = resolvedNames(name).find((candidate) => this.listed.some((file) => file.name === candidate));
    const beside = resolved ? { [resolved]: await this.shelf.read(resolved) } : {};
    return { key, bytes, stack: snapshotStack(snapshotIn(new MemoryFiles({ [name]: bytes, ...beside }), name)) };
  }

  private async display(): Promise<void> {
    const { exhibit, file, controls: c, chart } = this;
    const isMap = exhibit?.kind === 'snapshots' || exhibit?.kind === 'meshes';
    const hasValues = isMap || exhibit?.kind === 'table';
    this.showControls({
      variable: hasValues,
      log: hasValues,
      palette: isMap,
      outlines: isMap,
      lineOut: isMap,
      reset: isMap,
      save: !!file,
      download: !!file,
    });
    this.caption.textContent = file?.name ?? '';
    if (!exhibit || !file) {
      this.showControls({ axis: false, depth: false });
      throw new InputError('There is no output yet. It will appear here.');
    }
    this.opened = await this.open(exhibit, file);
    const { bytes, stack } = this.opened;
    this.showControls({ axis: !!stack?.reach, depth: !!stack?.reach });
    [this.sheet, chart.canvas.hidden, this.message.textContent, this.readout.textContent] = [undefined, !stack, '', ''];
    if (exhibit.kind === 'picture') return this.showPicture(blobOf(bytes, 'image/png'));
    if (!stack) {
      const files = new MemoryFiles({ [file.name]: bytes });
      offer(c.variable, ['all', ...tableIn(files, file.name).names]);
      return this.showPicture(
        svgBlob(
          tableFigure(files, [file.name], c.variable.value === 'all' ? undefined : [c.variable.value], {
            log: c.log.checked,
          }),
        ),
      );
    }
    offer(c.variable, stack.names);
    this.message.textContent = stack.assumptions?.join(' ') ?? '';
    const axis = 'xyz'.indexOf(c.axis.value);
    const plane = stack.reach && {
      axis,
      value: stack.reach[axis][0] + c.depth.valueAsNumber * (stack.reach[axis][1] - stack.reach[axis][0]),
    };
    this.sheet = stack.sheet(plane);
    const palette = c.palette.value === 'auto' ? undefined : (c.palette.value as PaletteName);
    chart.show(this.sheet, { name: c.variable.value, log: c.log.checked, palette, outlines: c.outlines.checked });
    this.caption.textContent = `${file.name}: ${c.variable.value} at t = ${numberLabel(stack.time)}${plane ? `, ${c.axis.value} = ${numberLabel(plane.value)}` : ''}`;
    await this.showLine();
  }

  private async showPicture(picture: Blob): Promise<void> {
    this.picture = picture;
    await showIn(this.figure, picture).catch(() => {
      if (this.picture === picture) throw new InputError('is cut short or damaged.', { file: this.file?.name ?? '' });
    });
  }

  /** The line-out. In 1D it is all of the window. */
  private async showLine(): Promise<void> {
    const { sheet, chart, controls: c } = this;
    const [from, to] =
      sheet?.dimensions === 1 ? chart.window[0].map((x) => [x, 0.5]) : c.lineOut.checked ? chart.line : [];
    this.figure.hidden = !from;
    if (!sheet || !from) return;
    const [name, start] = [c.variable.value, sheet.dimensions === 1 ? from[0] : 0];
    const curve = {
      name,
      x: range(linePoints + 1).map((k) => start + (norm(minus(to, from)) * k) / linePoints),
      y: valuesAlong(sheet, name, from, to, linePoints),
    };
    if (curve.y.some(Number.isFinite))
      await this.showPicture(
        svgBlob(
          linePlot(
            [{ name, curves: [curve] }],
            sheet.dimensions === 1 ? sheet.axisNames[0] : 'distance along the line',
            { log: c.log.checked },
          ),
        ),
      );
  }

  private moved(change: () => void): void {
    if (!this.sheet) return;
    change();
    this.showLine().catch((error) => this.complain(error));
  }

  private read(point: Vector): void {
    const [{ sheet }, name] = [this, this.controls.variable.value];
    if (!sheet) return;
    const [value] = valuesAlong(sheet, name, point, point, 1);
    const place = range(sheet.dimensions)
      .map((axis) => `${sheet.axisNames[axis]} = ${numberLabel(point[axis], 6)}`)
      .join(', ');
    this.readout.textContent = Number.isNaN(value) ? place : `${place}: ${name} = ${numberLabel(value, 8)}`;
  }

  private togglePlay(): void {
    const { play, frame } = this.controls;
    const advance = (): void => {
      if (this.isBusy) return;
      frame.valueAsNumber = frame.value === frame.max ? 0 : frame.valueAsNumber + 1;
      this.update();
    };
    clearInterval(this.player);
    this.player = this.player ? undefined : setInterval(advance, playMilliseconds);
    play.textContent = this.player ? 'Pause' : 'Play';
  }

  private async save(): Promise<void> {
    const picture =
      this.sheet?.dimensions === 2 ? svgBlob(this.chart.figure(this.caption.textContent ?? '')) : this.picture;
    if (picture) await downloadPng(picture, `${baseName(this.file?.name ?? '').replace(/\.\w+$/, '')}.png`);
  }

  private complain(error: unknown): void {
    this.message.textContent = error instanceof Error ? error.message : String(error);
  }
}
