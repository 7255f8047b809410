package api

import (
	"context"

	"github.com/matchfield/matchfield/api/internal/rest"
	"github.com/matchfield/matchfield/internal/access"
)

func (*server) GetIdentity(ctx context.Context, _ rest.GetIdentityRequestObject) (rest.GetIdentityResponseObject, error) {
	p, _ := access.From(ctx)
	return rest.GetIdentity200JSONResponse{Name: p.Name, Role: rest.IdentityRole(p.Role.String())}, nil
}
