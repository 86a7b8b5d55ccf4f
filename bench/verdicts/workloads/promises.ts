export const unit = (i: number): Promise<unknown> =>
  Promise.all([Promise.resolve(i), Promise.resolve('text')])
