/** Results that an earlier version stored, as this one reads them. The stored rows are left as they are. */
import { noticesOf, type WithNotices } from '../../core/notice.ts';

type Result = Partial<WithNotices> & { readonly study?: object };

export function upgraded(result: Result): object {
  return { ...result, notices: noticesOf(result), ...(result.study && { study: upgraded(result.study) }) };
}
