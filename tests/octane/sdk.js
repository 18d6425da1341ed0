// Uses the vendor's SDK against the server in SERVER, and prints what it saw as its last line.
const { promisify } = require('util')
const { Octane, OctaneVanilla, Query } = require('@microfocus/alm-octane-js-rest-sdk')

const { SERVER: server, EMAIL: user, TOKEN: password } = process.env
const is = (name, value) => Query.field(name).equal(value)
const names = (list) => list.map((each) => each.name)
const refusal = (request) => request.execute().then(
  () => 'accepted',
  ({ response }) => [response.status, response.data.properties.problems[0].code]
)

async function main () {
  const octane = new Octane({ server, sharedSpace: 1001, workspace: 1, user, password })
  const find = async (what, query) => (await octane.get(what).query(query.build()).execute()).data
  const seen = {}

  seen.required = names(await find(Octane.entityTypes.fieldsMetadata, is('entity_name', 'defect').and(is('required', true))))
  const [severity] = await find(Octane.entityTypes.fieldsMetadata, is('name', 'severity'))
  const root = is('logical_name', severity.field_type_data.targets[0].logical_name)
  const nodes = await find(Octane.entityTypes.listNodes, is('list_root', root).and(is('activity_level', 0)))
  seen.nodes = names(nodes)

  const leak = { name: 'Leak', count: 2, code: 'A', origin: 'Here', severity: nodes[0], notes: '<b>Wet</b><script>x()</script>' }
  const [{ id }] = (await octane.create('defect', leak).execute()).data
  await octane.update('defect', { id, count: 3 }).execute()
  await octane.updateBulk('defect', [{ id, name: 'Drip' }]).execute()
  const got = await octane.get('defect').at(id).fields('count', 'notes').execute()
  seen.got = [got.count, got.notes]
  seen.found = names(await find('defect', Query.field('count').between(3, 4).and(is('severity', is('id', nodes[0].id)))))
  seen.refused = [
    await refusal(octane.update('defect', { id, origin: 'There' })),
    await refusal(octane.update('defect', { id, score: 1 })),
    await refusal(octane.create('defect', leak)),
    await refusal(octane.create('defect', { name: 'No count' })),
    await refusal(octane.update('defect', { id, count: 11 })),
    await refusal(octane.get(Octane.entityTypes.fieldsMetadata).limit(1))
  ]
  await octane.signOut()

  const { hostname: host, port } = new URL(server)
  const vanilla = new OctaneVanilla({ protocol: 'http', host, port, shared_space_id: 1001, workspace_id: 1 })
  await promisify(vanilla.authenticate.bind(vanilla))({ client_id: user, client_secret: password })
  seen.entities = names(await promisify(vanilla.metadata.getEntities)({}))
  seen.final = names(await promisify(vanilla.metadata.getFields)({ query: is('final', true) }))
  console.log(JSON.stringify(seen))
}

main().catch((error) => {
  console.error(error.response?.data ?? error)
  process.exit(1)
})
