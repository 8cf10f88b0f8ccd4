import { InputError } from '../../core/errors.ts';
import type { Listed } from '../contract/hardware.ts';
import type { Connection } from './database.ts';

/** One kind of profile. What the user stores hides a built-in one of the same name, until it is deleted. */
export class ProfileStore<Profile> {
  readonly #database: Connection;
  readonly #kind: string;
  readonly #builtIn: readonly Profile[];
  readonly #nameOf: (profile: Profile) => string;

  constructor(
    database: Connection,
    kind: string,
    builtIn: readonly Profile[],
    nameOf: (profile: Profile) => string,
  ) {
    this.#database = database;
    this.#kind = kind;
    this.#builtIn = builtIn;
    this.#nameOf = nameOf;
  }

  /** The user's own first. */
  list(): Listed<Profile>[] {
    const own = this.#database
      .prepare<[string], { profile: string }>('SELECT profile FROM profiles WHERE kind = ? ORDER BY name')
      .all(this.#kind)
      .map(({ profile }) => JSON.parse(profile) as Profile);
    const visible = this.#builtIn.filter(
      (profile) => !own.some((other) => this.#isCalled(other, this.#nameOf(profile))),
    );
    return [
      ...own.map((profile) => ({ profile, isBuiltIn: false })),
      ...visible.map((profile) => ({ profile, isBuiltIn: true })),
    ];
  }

  profiles(): Profile[] {
    return this.list().map(({ profile }) => profile);
  }

  get(name: string): Profile {
    const profile = this.profiles().find((one) => this.#isCalled(one, name));
    if (profile) return profile;
    throw new InputError(`There is no ${this.#kind} called ${name}. Choose another.`);
  }

  /** @param replaces the name that it had, if it is not new */
  save(profile: Profile, replaces = ''): void {
    const name = this.#nameOf(profile);
    const isTaken = this.list().some((other) => !other.isBuiltIn && this.#isCalled(other.profile, name));
    if (isTaken && !this.#isCalled(profile, replaces))
      throw new InputError(
        `There is a ${this.#kind} called ${name} already. Edit that one, or choose another name.`,
      );
    this.#database.transaction(() => {
      this.remove(replaces);
      this.#database
        .prepare('INSERT INTO profiles VALUES (?, ?, ?)')
        .run(this.#kind, name, JSON.stringify(profile));
    })();
  }

  remove(name: string): void {
    this.#database.prepare('DELETE FROM profiles WHERE kind = ? AND name = ?').run(this.#kind, name);
  }

  #isCalled(profile: Profile, name: string): boolean {
    return this.#nameOf(profile).toLowerCase() === name.toLowerCase();
  }
}
