export const USAGE = `Usage:
  particlescope [--port N]         serve the page on loopback and print its address
  particlescope run SCENE.json     print the result as JSON (- reads standard input)
      --format json|csv            csv prints a tidy table of the first replicate, as Export does
  particlescope sweep SCENE.json   print CSV, with a row for each value and replicate
      --over PATH=A,B,C            a field of the scene, and its values (repeat for a second field)
      --over PATH=FROM:TO:COUNT    evenly spaced values
      --reading NAME               the statistic of each run, such as rmse, ess, eves or time (repeatable);
                                   for a model's parameter, the default is logLikelihood
      --redraw                     simulate new data for each run, in place of holding it fixed
  particlescope simulate SCENE.json
                                   print CSV of series simulated from the model, one for each replicate
  particlescope compare RESULT.json RESULT.json ...
                                   print CSV that compares results of if2 by AIC, or of smc2 by evidence
      --by-step                    a row for each model and step, to see where the models differ
  particlescope figure LINK-OR-FILE -o OUT.svg|png|pdf
                                   draw a link or a scene (at the end of the run, unless it gives t)
      --view NAME                  the view, such as Filter or Genealogy
      --panel NAME                 one panel of the view, in place of the whole stage
      --size WIDTHxHEIGHT          in pixels (800x450 by default)
      --scale N                    give a PNG N pixels for each of those (1 by default)
      --title TEXT                 your own title; _{…} is a subscript and ^{…} a superscript
      --x-label TEXT               your own label for the horizontal axis
      --y-label TEXT               your own label for the vertical axis
      --theme light|dark           the colours (light by default)
  particlescope --version

For run, sweep, simulate and figure:
      --jobs N                     use at most N cores (all, by default; simulate and figure use one);
                                   the output is the same
      --data FILE                  take the observations from a file
      --column NAME                which column, by name or number (once for each observed series)
      --where COLUMN=VALUE         one group of a long table (repeatable)
      --groups ask|join            join reads all the groups of a long table as one series
      --input NAME=COLUMN          the column for a covariate of your own model
      --decimal point|comma        the file's decimal mark, where it is ambiguous
      --transform NAME             none, log, differences or log-returns (in percent)
      --sheet NAME                 which sheet of an .xlsx, .xls or .ods workbook
      --hidden-rows skip|read      a workbook's hidden rows (by default, skipped if a filter is in use)
      --period NAME                years, quarters or months, where the file mixes them
      --sentinels missing|real     whether numbers such as -99.99 mark missing values
      --gaps fill|close            whether times that are left out become missing steps (by default
                                   they do, except for the holidays and nights of a trading series)
      --times file|rows            whether each row is at the file's own time (by default it is, if
                                   your model reads time or dt)
      --time-column NAME           the column that has those times
      --time-unit NAME             seconds, minutes, hours, days, weeks, months or years, for dates
      --order keep|reverse         take the rows in the file's order, or last first

Examples:
  echo '{"method": {"particles": 500}}' | particlescope run -
  particlescope run scene.json --data flows.csv --column volume
  particlescope run scene.json --data cases.csv --where region=Hill
  particlescope figure scene.json --view Genealogy -o tree.pdf
  particlescope sweep scene.json --over method.particles=10,100,1000 --reading rmse
  particlescope sweep scene.json --over method.resampling=multinomial,systematic --reading eves`;
