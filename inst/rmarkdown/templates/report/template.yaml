name: ACDC report
description: A one-page report of a result of acdc_select().
create_dir: false
