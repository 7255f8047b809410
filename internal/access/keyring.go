package access

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"sync/atomic"
)

// SecretPrefix starts every token, so that people and secret scanners can recognise one.
const SecretPrefix = "mft_"

// NewSecret returns a token of 256 random bits.
func NewSecret() string {
	var b [32]byte
	_, _ = rand.Read(b[:]) // it never fails
	return SecretPrefix + hex.EncodeToString(b[:])
}

// Digest is all that is kept of a secret. A fast hash will do, since a secret
// is too random to guess.
type Digest [sha256.Size]byte

// DigestOf returns the digest of a secret.
func DigestOf(secret string) Digest { return sha256.Sum256([]byte(secret)) }

// Keyring holds the live tokens in memory, so that authentication makes no query.
// It is safe for concurrent use. The zero value knows no token, and yet is not
// Empty: nothing opens before the tokens have been read.
type Keyring struct {
	keys atomic.Pointer[map[Digest]Principal]
	used atomic.Bool
}

// Replace makes keys the live tokens, all at once.
func (k *Keyring) Replace(keys map[Digest]Principal) {
	if len(keys) > 0 {
		k.used.Store(true)
	}
	keys = maps.Clone(keys)
	k.keys.Store(&keys)
}

// Lookup returns the holder of a secret. Its timing depends on the digest alone,
// which tells nothing of any secret.
func (k *Keyring) Lookup(secret string) (Principal, bool) {
	keys := k.keys.Load()
	if keys == nil {
		return Principal{}, false
	}
	p, ok := (*keys)[DigestOf(secret)]
	return p, ok
}

// Empty reports whether there is known to be no live token.
func (k *Keyring) Empty() bool {
	keys := k.keys.Load()
	return keys != nil && len(*keys) == 0
}

// Used reports whether the keyring has ever held a token.
func (k *Keyring) Used() bool { return k.used.Load() }
