package features

import (
	"context"
	"fmt"
	"io"

	"plat/features/internal/bulk"
	"plat/features/internal/cluster"
	"plat/features/internal/commit"
	"plat/features/internal/layer"
	"plat/internal/receipt"
)

// revise carries out a task here or, in a cluster, on every node. The intake is nil unless it is an import.
func (db *DB) revise(ctx context.Context, task cluster.Task, in *bulk.Intake) (outcome commit.Outcome, err error) {
	switch {
	case db.node == nil:
		outcome, err = db.perform(ctx, task, in)
	case in == nil:
		outcome, err = db.node.Perform(ctx, task, nil)
	default:
		outcome, err = db.node.Perform(ctx, task, func(to io.Writer) error { return in.Ship(ctx, to) })
	}
	if err == nil {
		receipt.Give(ctx, outcome.Sequence)
	}
	return outcome, err
}

// performLogged is perform for a task from the cluster's log.
func (db *DB) performLogged(ctx context.Context, task cluster.Task, rows io.Reader) (commit.Outcome, error) {
	if task.Op != cluster.Replace && task.Op != cluster.Append {
		return db.perform(ctx, task, nil)
	}
	in, err := bulk.Receive(db.backing, rows)
	if err != nil {
		return commit.Outcome{}, err
	}
	defer in.Close()
	return db.perform(ctx, task, in)
}

// perform prepares a collection's next revision, and commits that.
func (db *DB) perform(ctx context.Context, task cluster.Task, in *bulk.Intake) (commit.Outcome, error) {
	revision, err := db.committer.Begin(ctx, task.Collection)
	if err != nil {
		return commit.Outcome{}, err
	}
	defer revision.End()
	revision.Place = task.Place
	switch {
	case task.Op == cluster.Append && revision.Exists():
		return appendTo(ctx, revision, in, task.Settings)
	case task.Op == cluster.Append || task.Op == cluster.Replace:
		if err := in.Fill(ctx, revision.Replace(), task.Settings); err != nil {
			return commit.Outcome{}, err
		}
		return revision.Install(ctx, nil, layer.Settings{})
	case task.Op == cluster.Reindex:
		return reindex(ctx, revision, task.Settings)
	case task.Op == cluster.Repack:
		return db.repack(ctx, revision, task.Collection)
	}
	return commit.Outcome{}, fmt.Errorf("there is no task %q", task.Op)
}

func appendTo(ctx context.Context, revision *commit.Revision, in *bulk.Intake, s layer.Settings) (commit.Outcome, error) {
	draft, err := revision.Extend()
	if err != nil {
		return commit.Outcome{}, err
	}
	touched, err := in.Append(ctx, draft, s)
	if err != nil {
		return commit.Outcome{}, err
	}
	outcome, err := revision.Install(ctx, touched, layer.Settings{})
	outcome.Replaced = in.Tally().Replaced
	return outcome, err
}

func reindex(ctx context.Context, revision *commit.Revision, settings layer.Settings) (commit.Outcome, error) {
	draft, err := revision.Extend()
	if err != nil {
		return commit.Outcome{}, err
	}
	if err := draft.Configure(settings); err != nil {
		return commit.Outcome{}, err
	}
	if err := draft.Reindex(ctx); err != nil {
		return commit.Outcome{}, err
	}
	return revision.Install(ctx, nil, settings)
}

func (db *DB) repack(ctx context.Context, revision *commit.Revision, name string) (commit.Outcome, error) {
	snapshot := db.Snapshot() // It is taken after Begin, so it has every write that came first.
	defer snapshot.Close()
	old, err := snapshot.Collection(name)
	if err != nil {
		return commit.Outcome{}, err
	}
	newIntake := bulk.NewIntake
	if db.backing.Replica {
		newIntake = bulk.NewReplicaIntake
	}
	in := newIntake(db.backing, db.dir)
	defer in.Close()
	if err := old.feed(ctx, in); err != nil {
		return commit.Outcome{}, err
	}
	draft := revision.Replace()
	if err := in.Fill(ctx, draft, layer.Settings{}); err != nil {
		return commit.Outcome{}, err
	}
	draft.Mirror(old.layer)
	return revision.Install(ctx, nil, layer.Settings{})
}
