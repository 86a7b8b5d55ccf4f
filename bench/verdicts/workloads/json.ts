const record = JSON.stringify({
  id: 7,
  name: 'order',
  tags: ['a', 'b', 'c'],
  price: 12.5,
  address: { city: 'Oslo', zip: '0150' },
})

export const unit = (): unknown => JSON.parse(record)
