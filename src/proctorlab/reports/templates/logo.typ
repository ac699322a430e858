// Only the letterhead, to try a logo.
#import "paperwork.typ": *
#letterhead[][]
