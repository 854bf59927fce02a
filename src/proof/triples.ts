const FIELDS = 4;
const NEXT = 3;

/** Numbers triples of 32-bit integers from 0 up, as they first appear. */
export class Triples {
  count = 0;
  /** Each triple, then one more than the number of the next one in its bucket. */
  private rows = new Int32Array(FIELDS * 256);
  private buckets = new Int32Array(256);

  first(id: number): number {
    return this.rows[FIELDS * id];
  }

  second(id: number): number {
    return this.rows[FIELDS * id + 1];
  }

  third(id: number): number {
    return this.rows[FIELDS * id + 2];
  }

  idOf(a: number, b: number, c: number): number {
    const { rows } = this;
    for (let id = this.buckets[this.bucketOf(a, b, c)] - 1; id >= 0; id = rows[FIELDS * id + NEXT] - 1) {
      if (rows[FIELDS * id] === a && rows[FIELDS * id + 1] === b && rows[FIELDS * id + 2] === c) return id;
    }
    if (this.count === this.buckets.length) this.grow();
    const at = FIELDS * this.count;
    this.rows[at] = a;
    this.rows[at + 1] = b;
    this.rows[at + 2] = c;
    this.link(this.count);
    return this.count++;
  }

  /** Costs as much as there are triples, however large the table once was. */
  clear(): void {
    for (let id = 0; id < this.count; id++) this.buckets[this.bucketOfRow(id)] = 0;
    this.count = 0;
  }

  private bucketOf(a: number, b: number, c: number): number {
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
    return (hash ^ (hash >>> 15)) & (this.buckets.length - 1);
  }

  private bucketOfRow(id: number): number {
    return this.bucketOf(this.first(id), this.second(id), this.third(id));
  }

  private link(id: number): void {
    const bucket = this.bucketOfRow(id);
    this.rows[FIELDS * id + NEXT] = this.buckets[bucket];
    this.buckets[bucket] = id + 1;
  }

  private grow(): void {
    const rows = new Int32Array(2 * this.rows.length);
    rows.set(this.rows);
    this.rows = rows;
    this.buckets = new Int32Array(2 * this.buckets.length);
    for (let id = 0; id < this.count; id++) this.link(id);
  }
}
