package call

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/gin-gonic/gin"

	"plat/api/internal/guard"
	"plat/features"
)

func TestAPanicFreesItsSlotAndNeverPassesForAWholeAnswer(t *testing.T) {
	gin.SetMode(gin.ReleaseMode)
	g, err := guard.New(guard.Config{})
	if err != nil {
		t.Fatal(err)
	}
	db, err := features.Open(t.TempDir(), features.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	service := &Service{DB: db, Guard: g, Gates: guard.NewGates(1, 1, 1), Logger: slog.New(slog.DiscardHandler)}
	for _, c := range []struct {
		written, status int
		abort           any
	}{
		{written: 1, status: 500},
		{written: flushAbove, status: 200, abort: http.ErrAbortHandler},
	} {
		recorded := 0
		handler := service.Handler(Endpoint{
			Needs:  guard.Open,
			Record: func(status int, _ time.Duration) { recorded = status },
			Handle: Behind(service.Gates.Joins, func(call *Call) error {
				_, _ = call.Reply(http.StatusOK, JSONType).Write(make([]byte, c.written))
				panic("a fault")
			}),
		})
		answer := httptest.NewRecorder()
		request, _ := gin.CreateTestContext(answer)
		request.Request = httptest.NewRequest("GET", "/", nil)
		var abort any
		func() {
			defer func() { abort = recover() }()
			handler(request)
		}()
		if answer.Code != c.status || abort != c.abort || recorded != 500 {
			t.Errorf("after %d bytes: status %d, recorded as %d, abort %v", c.written, answer.Code, recorded, abort)
		}
		if service.Gates.Joins.Running() != 0 {
			t.Error("the slot was kept")
		}
	}
}
