// Package access says who is calling and what they may do.
package access

import (
	"context"
	"fmt"

	"github.com/matchfield/matchfield/internal/fault"
)

// Role is a level of access. Each includes the ones before it.
type Role int

// The roles.
const (
	Classify Role = iota + 1 // read and classify
	Curate                   // also change the registry and run jobs
	Admin                    // everything
)

var roleNames = map[Role]string{Classify: "classify", Curate: "curate", Admin: "admin"}

func (r Role) String() string {
	if name, ok := roleNames[r]; ok {
		return name
	}
	return fmt.Sprintf("Role(%d)", int(r))
}

// ParseRole returns the role with the given name.
func ParseRole(name string) (Role, error) {
	for role, n := range roleNames {
		if n == name {
			return role, nil
		}
	}
	return 0, fault.Invalid.New("invalid_role", "%q is not a role; use classify, curate or admin", name)
}

// Principal is a caller: the name and role of its token.
type Principal struct {
	Name string
	Role Role
}

// AnonymousName is the name of every caller of an open service. No token may have it.
const AnonymousName = "anonymous"

type principalKey struct{}

// With returns a context that carries p.
func With(ctx context.Context, p Principal) context.Context {
	return context.WithValue(ctx, principalKey{}, p)
}

// From returns the principal that ctx carries, if any.
func From(ctx context.Context) (Principal, bool) {
	p, ok := ctx.Value(principalKey{}).(Principal)
	return p, ok
}

type recheckKey struct{}

// WithRecheck returns a context that carries a way to tell whether its principal would still be admitted.
func WithRecheck(ctx context.Context, admitted func() bool) context.Context {
	return context.WithValue(ctx, recheckKey{}, admitted)
}

// Lapsed reports whether the principal of ctx would now be refused. A request that has no end asks now and then.
func Lapsed(ctx context.Context) bool {
	admitted, ok := ctx.Value(recheckKey{}).(func() bool)
	return ok && !admitted()
}

// Require returns a fault unless ctx carries a principal with at least the given role.
func Require(ctx context.Context, role Role) error {
	p, ok := From(ctx)
	if !ok {
		return fault.Unauthenticated.New("token_required",
			"this needs a token, sent as \"Authorization: Bearer TOKEN\"; \"matchfield token create\" makes one")
	}
	if p.Role < role {
		return fault.Forbidden.New("role_required", "this needs the role %s, and the token %q has the role %s", role, p.Name, p.Role)
	}
	return nil
}
