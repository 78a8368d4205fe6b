import { usePages } from '../app/queries.js';
import { href } from '../app/router.js';
import { useMay } from '../app/session.js';
import { amount, percent } from '../ui/format.js';
import { Badge, When } from '../ui/marks.js';
import { Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { titleOf } from './summary.js';

export function SimulationList() {
  const simulations = usePages('listSimulations', {}, { everyMs: 2000 });
  return (
    <Page
      title="Planning"
      about="Compare strategies and budgets by simulation, before spending anything."
      actions={
        useMay('admin') && (
          <a className="button primary" href="#/planning/new">
            New simulation
          </a>
        )
      }
    >
      <div className="card">
        <PagedTable
          label="Simulations"
          query={simulations}
          keyOf={({ id }) => id}
          empty={
            <Empty title="No simulations yet">
              A simulation plays a campaign many times over, and shows what each strategy earns at every budget.
            </Empty>
          }
          columns={[
            { name: 'Simulation', cell: (row) => <a href={href(`/planning/${row.id}`)}>{titleOf(row)}</a> },
            {
              name: 'Status',
              cell: ({ status, progress }) => (
                <>
                  <Badge status={status} /> {status === 'running' && percent(progress)}
                </>
              ),
            },
            { name: 'Budget', kind: 'number', cell: ({ budget }) => amount(budget) },
            { name: 'Strategies', kind: 'number', cell: ({ strategies }) => strategies.length },
            { name: 'Runs', kind: 'number', cell: ({ runs }) => amount(runs) },
            { name: 'Started', kind: 'number', cell: ({ createdAt }) => <When at={createdAt} /> },
          ]}
        />
      </div>
    </Page>
  );
}
