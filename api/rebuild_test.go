package api_test

import (
	"net/http"
	"testing"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/internal/apitest"
)

func TestARebuildLeavesAnotherSourcesTemplate(t *testing.T) {
	t.Parallel()
	s := apitest.New(t)
	scene := s.LoadKola(2, 2)
	one, other := scene.Sources[0].Name, scene.Sources[1].Name
	s.Do("PUT /v1/arrays/kola/recipes/b", object{}).Want(http.StatusCreated)
	s.Do("PUT /v1/arrays/kola/templates/"+one+".b", object{"source": other}).Want(http.StatusCreated)
	s.Finished(s.Do("POST /v1/arrays/kola/rebuilds", object{"to_recipe": "b"}))
	if got := apitest.As[client.Template](s.Do("GET /v1/arrays/kola/templates/"+one+".b", nil)); got.Source != other || got.Recipe != "default" {
		t.Errorf("it is now of source %s and recipe %s", got.Source, got.Recipe)
	}
}
