// What the choice of the design needs to know of each module: its name, what it instantiates, and its parameters.

import type { Design } from '../../design/design.js';
import { typesIn } from '../../design/module.js';
import { isBox, isSet } from '../../design/values.js';
import { ATTRIBUTE, ESCAPED_NAME, listAt, NAME, STRING, unescaped } from './lexical.js';

export interface ModuleOutline {
  readonly name: string;
  readonly path: string;
  /** A `stub` has no contents for synthesis: a black or white box, an empty module, an interface or a primitive. */
  readonly kind: 'module' | 'stub';
  /** Whether it has the attribute `top`. */
  readonly isMarkedTop: boolean;
  readonly hasPorts: boolean;
  /** The types of its instances, in every branch of a `generate`. A few other words are among them. */
  readonly types: ReadonlySet<string>;
  /** Those that are connected by position. */
  readonly positionalTypes: ReadonlySet<string>;
  readonly parameters: readonly ParameterOutline[];
}

export interface ParameterOutline {
  readonly name: string;
  readonly isLocal: boolean;
  /** As written, such as `signed [7:0]`. Empty if the value gives the type. */
  readonly type: string;
  /** Whether its type or its default is a string. */
  readonly holdsText: boolean;
}

const WORD_START = /(?<![\w$\\])/.source;
const KEYWORD = /(?:macro)?module|primitive|(?<!virtual\s+)interface(?!\s+class\b)/.source;
/** Its groups are the attributes, the keyword, the name, and the rest. The text must have no comments or strings. */
export const DEFINITION = new RegExp(
  String.raw`((?:${ATTRIBUTE}\s*)*)${WORD_START}(${KEYWORD})\s+(?:(?:automatic|static)\s+)?(${NAME})` +
    String.raw`([^]*?)(?:${WORD_START}end(?:module|primitive|interface)(?![\w$])(?:\s*:\s*${NAME})?|$)`,
  'g',
);
const STRING_OR_NAME = new RegExp(`${STRING}|${ESCAPED_NAME}`, 'g');
const LABEL = String.raw`\b(?:begin|end\w*)\s*:\s*${NAME}`;
const ATTRIBUTE_OR_LABEL = new RegExp(`${ATTRIBUTE}|${LABEL}`, 'g');
/** Every name is matched whole. The second group is set for an instance, and the third for one without named pins. */
const INSTANCE = new RegExp(
  String.raw`${WORD_START}(${NAME})(?=(\s*#|\s*(?<![\w$](?=[\w$]))${NAME}(?:\s*\[[^;]*?\])?\s*\((\s*[^\s.)])?)|)`,
  'g',
);
const HEADER = /^(?:\s*import\b[^;]*;)*\s*(#\s*\()?/;
const DECLARED = new RegExp(String.raw`^\s*(parameter\b|localparam\b)?([^]*?)(${NAME})\s*(?:\[[^\]]*\]\s*)*$`);
const ONLY_DECLARES = /^\s*(?:$|(?:parameter|localparam)\b|(?:input|output|inout|wire|reg|logic)\b[^=]*$)/;

/** `code` is preprocessed. */
export function outlineVerilog(code: string, path: string): ModuleOutline[] {
  const plain = code.replace(STRING_OR_NAME, (piece) => (piece[0] === '"' ? '""' : piece));
  return Array.from(plain.matchAll(DEFINITION), ([, attributes, keyword, name, rest]) => {
    const body = rest.replace(ATTRIBUTE_OR_LABEL, ' ');
    const [types, positionalTypes] = [new Set<string>(), new Set<string>()];
    for (const [, type, isInstance, isPositional] of body.matchAll(INSTANCE)) {
      if (isInstance) types.add(unescaped(type));
      if (isPositional) positionalTypes.add(unescaped(type));
    }
    const [header, hasParameterList] = HEADER.exec(body)!;
    const listed = hasParameterList ? listAt(body, header.length, ')') : { items: [], end: header.length };
    const [ports, ...statements] = body.slice(listed.end).split(';');
    const declared = Array.from(body.slice(listed.end).matchAll(/\b(?:parameter|localparam)\s/g), ({ index }) =>
      parametersOf(listAt(body, listed.end + index, ';').items),
    );
    const has = (attribute: string): boolean => new RegExp(`\\b${attribute}\\b(?!\\s*=\\s*0\\b)`).test(attributes);
    const isEmpty = statements.every((statement) => ONLY_DECLARES.test(statement));
    const isStub = !keyword.endsWith('module') || has('blackbox') || has('whitebox') || isEmpty;
    return {
      name: unescaped(name),
      path,
      kind: isStub ? 'stub' : 'module',
      isMarkedTop: has('top'),
      hasPorts: /[^\s()]/.test(ports),
      types,
      positionalTypes,
      parameters: [...parametersOf(listed.items), ...declared.flat()],
    };
  });
}

/** An item that gives only a name goes on with the declaration before it. */
function parametersOf(items: readonly string[]): ParameterOutline[] {
  let [isLocal, type] = [false, ''];
  return items.flatMap((item) => {
    const [left, value = ''] = item.split(/=(.*)/s);
    const [, keyword, written, name] = DECLARED.exec(left) ?? [];
    if (name === undefined) return [];
    if (keyword) isLocal = keyword === 'localparam';
    if (keyword || written.trim()) type = written.trim();
    return { name: unescaped(name), isLocal, type, holdsText: type === 'string' || /^[\s({]*"/.test(value) };
  });
}

export function outlineNetlist({ modules }: Design, path: string): ModuleOutline[] {
  // A module that was derived for some parameters stands for its original too.
  const withOriginal = (type: string): string[] => [
    unescaped(type),
    ...(/^\$paramod[^\\]*\\([^\\]+)/.exec(type) ?? []),
  ];
  return Array.from(modules.values(), (module) => ({
    name: unescaped(module.name),
    path,
    kind: isBox(module) || module.name.startsWith('$') ? 'stub' : 'module',
    isMarkedTop: isSet(module.attributes, 'top'),
    hasPorts: module.ports.length > 0,
    types: new Set([...new Set(typesIn(module))].flatMap(withOriginal)),
    positionalTypes: new Set(),
    parameters: [],
  }));
}
