package apitest

import (
	"net/http"

	"github.com/matchfield/matchfield/api/client"
	"github.com/matchfield/matchfield/compute/geo"
	"github.com/matchfield/matchfield/internal/simulate"
)

// PutArray creates an array of these sensors, by their coordinates where they have any.
func (c *Client) PutArray(name string, sensors []geo.Sensor) {
	c.T.Helper()
	var in client.ArrayInput
	for _, s := range sensors {
		sensor := client.SensorInput{ID: s.ID, EastKm: &s.Offset.EastKm, NorthKm: &s.Offset.NorthKm}
		if s.Position != nil {
			sensor = client.SensorInput{ID: s.ID, Latitude: &s.Position.LatitudeDeg, Longitude: &s.Position.LongitudeDeg}
		}
		in.Sensors = append(in.Sensors, sensor)
	}
	As[client.Array](c.Do("PUT /v1/arrays/"+name, in))
}

// PutScene creates a simulated scene's sources and its array, named "kola", with the scene's recipe as the default.
func (c *Client) PutScene(scene *simulate.Scene) {
	c.T.Helper()
	c.PutArray("kola", scene.Sensors)
	c.Do("PUT /v1/arrays/kola/recipes/default", scene.Recipe).Want(http.StatusOK)
	for _, s := range scene.Sources {
		As[client.Source](c.Do("PUT /v1/sources/"+s.Name, client.SourceInput{Latitude: &s.Location.LatitudeDeg, Longitude: &s.Location.LongitudeDeg}))
	}
}

// PostBlast stores a blast as an arrival of the array "kola", under the label that it carries.
func (c *Client) PostBlast(scene *simulate.Scene, b simulate.Blast) client.Arrival {
	c.T.Helper()
	request := "POST /v1/arrays/kola/arrivals?phase=" + simulate.KolaPhase + "&onset=" + Time(b.Pick)
	if b.Source != "" {
		request += "&source=" + b.Source
	}
	return As[client.Arrival](c.Do(request, scene.Record(b)))
}

// LoadKola sets up the first few mines of the simulated Kola scene as the array "kola":
// the first blasts of each as arrivals, and a template of each named after it.
func (c *Client) LoadKola(mines, blasts int) *simulate.Scene {
	c.T.Helper()
	scene := simulate.Kola(1)
	scene.Sources = scene.Sources[:mines]
	c.PutScene(scene)
	for _, mine := range scene.Sources {
		for n := range blasts {
			c.PostBlast(scene, scene.Blast(mine, n))
		}
		c.Do("PUT /v1/arrays/kola/templates/"+mine.Name, client.TemplateInput{Source: mine.Name}).Want(http.StatusCreated)
	}
	return scene
}

// ClassifyBlast classifies a blast on the array "kola". The query, if any, starts with "&".
func (c *Client) ClassifyBlast(scene *simulate.Scene, b simulate.Blast, query string) client.Classification {
	c.T.Helper()
	return As[client.Classification](c.Do("POST /v1/arrays/kola/classify?onset="+Time(b.Pick)+query, scene.Record(b)))
}
