package client_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"os"

	"github.com/matchfield/matchfield/api/client"
)

// This classifies the file event.mseed on the array "kola", which the demo sets up.
func Example() {
	withToken := client.WithRequestEditorFn(func(_ context.Context, r *http.Request) error {
		if token := os.Getenv("MATCHFIELD_TOKEN"); token != "" {
			r.Header.Set("Authorization", "Bearer "+token)
		}
		return nil
	})
	c, err := client.NewClient(os.Getenv("MATCHFIELD_SERVER"), withToken)
	if err != nil {
		log.Fatal(err)
	}
	waveform, err := os.Open("event.mseed") // the request closes it
	if err != nil {
		log.Fatal(err)
	}

	params := &client.ClassifyParams{Top: new(3)}
	answer, err := client.Read[client.Classification](
		c.ClassifyWithBody(context.Background(), "kola", params, "application/octet-stream", waveform))
	if err != nil {
		log.Fatal(err) // a refusal is a *client.Problem, with a stable Code
	}
	fmt.Println(answer.Verdict, "at", answer.Onset)
	for _, candidate := range answer.Candidates {
		fmt.Printf("%s %.3f\n", candidate.Source, candidate.Score)
	}
}
