package access_test

import (
	"testing"

	"github.com/matchfield/matchfield/internal/access"
	"github.com/matchfield/matchfield/internal/fault"
)

func TestRolesNest(t *testing.T) {
	names := []string{"classify", "curate", "admin"}
	roles := make([]access.Role, len(names))
	for i, name := range names {
		var err error
		if roles[i], err = access.ParseRole(name); err != nil || roles[i].String() != name {
			t.Fatalf("ParseRole(%q) = %v, %v", name, roles[i], err)
		}
	}
	for i, needed := range roles {
		if err := access.Require(t.Context(), needed); !fault.Unauthenticated.Is(err) {
			t.Errorf("nobody doing %s: %v", needed, err)
		}
		for j, held := range roles {
			err := access.Require(access.With(t.Context(), access.Principal{Role: held}), needed)
			if j >= i && err != nil || j < i && !fault.Forbidden.Is(err) {
				t.Errorf("%s doing %s: %v", held, needed, err)
			}
		}
	}
	if _, err := access.ParseRole("root"); !fault.Invalid.Is(err) {
		t.Errorf("ParseRole(root): %v", err)
	}
}

func TestKeyring(t *testing.T) {
	var keys access.Keyring
	secret := access.NewSecret()
	check := func(when string, known, empty, used bool) {
		t.Helper()
		if _, k := keys.Lookup(secret); k != known || keys.Empty() != empty || keys.Used() != used {
			t.Errorf("%s: known %t, empty %t, used %t", when, k, keys.Empty(), keys.Used())
		}
		if _, k := keys.Lookup(access.NewSecret()); k {
			t.Errorf("%s: another secret is known", when)
		}
	}
	check("before loading", false, false, false)
	keys.Replace(nil)
	check("with no tokens", false, true, false)
	keys.Replace(map[access.Digest]access.Principal{access.DigestOf(secret): {Name: "x", Role: access.Admin}})
	check("with one", true, false, true)
	keys.Replace(nil)
	check("after its revocation", false, true, true)
}
