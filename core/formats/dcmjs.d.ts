/** The part of dcmjs, which ships no types, that ShimDesk uses. */
declare module 'dcmjs' {
  export interface Element {
    vr?: string | number;
    Value?: unknown;
  }

  /** Elements by tag, written as eight upper-case hexadecimal digits. */
  export type Dataset = Record<string, Element | undefined>;

  interface DicomDict {
    meta: Dataset;
    dict: Dataset;
    write(): ArrayBuffer;
  }

  interface Logger {
    setLevel(level: 'silent'): void;
    getLogger(name: string): Logger;
  }

  const dcmjs: {
    log: Logger;
    data: {
      DicomDict: new (meta: Dataset) => DicomDict;

      DicomMetaDictionary: { denaturalizeDataset(byKeyword: Record<string, unknown>): Dataset };
    };
  };
  export default dcmjs;
}
